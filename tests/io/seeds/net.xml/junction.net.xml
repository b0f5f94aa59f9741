<net version="1.20">
  <edge id=":J_0" function="internal"><lane id=":J_0_0" index="0" speed="13.89" shape="-5,-1.65 5,-1.65"/></edge>
  <edge id=":J_1" function="internal"><lane id=":J_1_0" index="0" speed="6" shape="1.6,-5,0 2.5,-2.5,0.5 5,-1.65,1"/></edge>
  <edge id=":J_c0" function="crossing"><lane id=":J_c0_0" index="0" allow="pedestrian" speed="1" width="2" shape="-4,-3.2 -4,3.2"/></edge>
  <edge id=":J_w0" function="walkingarea"><lane id=":J_w0_0" index="0" allow="pedestrian" speed="1" shape="-5,-3.25 -5,-5 0,-5 0,-4 -2,-4 -2,-3.25"/></edge>
  <edge id="west" from="W" to="J">
    <stopOffset value="2"/>
    <lane id="west_0" index="0" allow="pedestrian" speed="13.89" width="2" shape="-50,-4.25 -5,-4.25"/>
    <lane id="west_1" index="1" disallow="pedestrian" speed="13.89" changeLeft="emergency" shape="-50,-1.65 -5,-1.65"/>
  </edge>
  <edge id="-west" from="J" to="W"><lane id="-west_0" index="0" allow="bus" speed="13.89" shape="-5,1.65 -50,1.65"/></edge>
  <edge id="south" from="S" to="J"><lane id="south_0" index="0" speed="8.33" shape="1.6,-50 1.6,-5"/></edge>
  <edge id="east" from="J" to="E"><lane id="east_0" index="0" speed="13.89" shape="5,-1.65 50,-1.65"/></edge>
  <edge id="far" from="E" to="F"><lane id="far_0" index="0" speed="13.89" shape="56,-1.65 80,-1.65"/></edge>
  <tlLogic id="J" type="static" programID="old" offset="0"><phase duration="9" state="rr"/></tlLogic>
  <tlLogic id="J" type="actuated" programID="0" offset="1">
    <phase duration="10" state="gr"/><phase duration="3" state="yr"/><phase duration="10" state="rG"/>
  </tlLogic>
  <junction id="J" type="traffic_light" incLanes="west_0 west_1 south_0" intLanes=":J_0_0 :J_1_0 :J_c0_0" shape="-5,3.25 5,3.25 5,-5 -5,-5">
    <request index="0" response="000"/><request index="1" response="101"/><request index="2" response="000"/>
  </junction>
  <junction id="E" type="priority" incLanes="east_0" intLanes=""><request index="0" response="0"/></junction>
  <connection from="west" to="east" fromLane="1" toLane="0" via=":J_0_0" tl="J" linkIndex="0" dir="s" state="O"/>
  <connection from="south" to="east" fromLane="0" toLane="0" via=":J_1_0" tl="J" linkIndex="1" dir="r" state="o"/>
  <connection from="east" to="far" fromLane="0" toLane="0" dir="s" state="s"/>
  <connection from=":J_0" to="east" fromLane="0" toLane="0" dir="s" state="M"/>
  <connection from=":J_1" to="east" fromLane="0" toLane="0" dir="r" state="M"/>
  <roundabout nodes="E" edges="east far"/>
</net>
