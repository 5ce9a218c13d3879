<batch version="1" name="imm" noise="2"
       description="The experiment of Civera, Davison and Montiel: one motion model against seven, from the same first features">
  <setup source="room-motion-types"/>
  <vary name="seed" values="1 2 3 4 5"/>

  <system name="imm-ekf"/>
  <system name="mono-ekf"/>
</batch>
