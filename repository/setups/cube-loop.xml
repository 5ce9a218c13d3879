<setup version="1" name="cube-loop" description="The hand-held loop in the cube, sharp">
  <scene source="cube"/>
  <camera source="bumblebee"/>
  <trajectory source="handheld-loop"/>
</setup>
