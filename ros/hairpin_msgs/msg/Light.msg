# A traffic light of the road map.
uint8 OFF=0
uint8 GREEN=1
uint8 YELLOW=2
uint8 RED=3
uint8 RED_YELLOW=4

string name  # as in the map
int32 index  # among the map's lights; read only if the name is empty
uint8 color
