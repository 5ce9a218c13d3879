<batch version="1" name="reference-systems" noise="2" description="The stereo reference systems with their defaults on the bundled stereo sequences">
  <setup source="cube-loop"/>
  <setup source="cube-loop-blurred"/>
  <setup source="cube-turn"/>
  <setup source="room-loop"/>
  <setup source="room-pass"/>

  <system name="stereo-ekf"/>
  <system name="keyframe-ba"/>
  <system name="keyframe-ba" label="keyframe-ba mono">
    <parameter name="mono" value="true"/>
  </system>
  <system name="information-filter"/>
  <system name="information-filter" label="information-filter mono">
    <parameter name="mono" value="true"/>
  </system>
</batch>
