<batch version="1" name="reference-systems" noise="2" description="Every reference system with its defaults on every bundled sequence">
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
  <system name="mono-ekf"/>
  <system name="imm-ekf"/>
</batch>
