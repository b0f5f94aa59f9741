#include "io/commonroad/parts.h"
#include "io/text.h"

/* The elements of both formats, used or not, and those that commonroad-io writes besides. */
static const char *const known[] = {
    "x y z point center exact intervalStart intervalEnd time position orientation velocity "
    "commonRoad shape rectangle circle polygon length width radius",
    "lanelet leftBound rightBound lineMarking predecessor successor adjacentLeft adjacentRight "
    "stopLine laneletType userOneWay userBidirectional speedLimit trafficSignRef trafficLightRef "
    "trafficSign trafficSignElement trafficSignID additionalValue virtual trafficLight cycle "
    "cycleElement duration color timeOffset direction active intersection incoming "
    "incomingLanelet successorsLeft successorsRight successorsStraight isLeftOf crossing "
    "crossingLanelet outgoing outgoingId outgoingLanelet outgoingLeft outgoingRight "
    "outgoingStraight",
    "originXShift truckShape truckDims semiTrailerTruckShape trailerDims wheelbase cabinLength "
    "distFromRearToRearAxle distFromRearAxleToHitch distFromFrontToHitch hitchAngle",
    "obstacle staticObstacle dynamicObstacle environmentObstacle phantomObstacle role type "
    "initialState trajectory state occupancySet occupancy planningProblem goalState "
    "initialSignalState signalSeries signalState horn indicatorLeft indicatorRight "
    "indicatorLights brakingLights hazardWarningLights flashingBlueLights",
    "acceleration accelerationY jerk jounce yawRate slipAngle steeringAngle steeringAngleSpeed "
    "curvature curvatureChange rollAngle rollRate pitchAngle pitchRate velocityY positionZ "
    "velocityZ rollAngleFront rollRateFront velocityYFront positionZFront velocityZFront "
    "rollAngleRear rollRateRear velocityYRear positionZRear velocityZRear deltaYFront deltaYRear "
    "frontWheelAngularSpeed rearWheelAngularSpeed leftFrontWheelAngularSpeed "
    "rightFrontWheelAngularSpeed leftRearWheelAngularSpeed rightRearWheelAngularSpeed",
    "location geoNameId gpsLatitude gpsLongitude geoTransformation geoReference "
    "additionalTransformation xTranslation yTranslation zRotation scaling environment timeOfDay "
    "weather underground scenarioTags"};

void hp_cr_warn(hp_cr *reader, const hp_xml *at, const char *cause) {
    if (!reader->warned)
        hp_scenario_warn(reader->scenario, "%s:%d: <%.60s> %s; reading on", reader->file->path,
                         at->line, at->name, cause);
    reader->warned = true;
}

void hp_cr_warn_of_unknown_elements(hp_cr *reader) {
    const hp_xml *tags = hp_xml_child(reader->file->root, "scenarioTags"); /* any name is a tag */
    for (int i = 0; i < reader->file->kind_count && !reader->warned; i++) {
        const hp_xml *element = reader->file->kinds[i];
        int list = 0;
        while (list < HP_COUNT(known) && hp_word_index(element->name, known[list]) < 0) list++;
        if (list == HP_COUNT(known) && !hp_xml_child(tags, element->name))
            hp_cr_warn(reader, element, "is not part of CommonRoad 2018b or 2020a");
    }
}
