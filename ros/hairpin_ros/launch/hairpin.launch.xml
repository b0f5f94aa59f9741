<?xml version="1.0"?>
<launch>
  <let name="config" value="$(find-pkg-share hairpin_ros)/config"/>
  <arg name="params" default="$(var config)/hairpin.yaml" description="The file of parameters"/>
  <arg name="use_sim_time" default="false" description="Take the time from /clock"/>
  <arg name="rviz" default="true" description="Open RViz"/>
  <arg name="simulate" default="false" description="Drive Hairpin's simulator, and no robot"/>
  <arg name="scenario" default="$(var config)/yard.yaml" description="The simulator's world"/>
  <set_parameter name="use_sim_time" value="$(var use_sim_time)"/>

  <node pkg="hairpin_ros" exec="pilot" output="screen">
    <param from="$(var params)"/>
  </node>
  <node if="$(var simulate)" pkg="hairpin_ros" exec="simulator" output="screen">
    <param from="$(var params)"/>
    <param name="scenario" value="$(var scenario)"/>
  </node>
  <node if="$(var rviz)" pkg="rviz2" exec="rviz2" args="-d $(var config)/hairpin.rviz"/>
</launch>
