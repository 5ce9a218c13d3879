<setup version="1" name="cube-loop-blurred" description="The hand-held loop in the cube, with a shutter of 0.03 s">
  <scene source="cube"/>
  <camera source="bumblebee" shutter="0.03"/>
  <trajectory source="handheld-loop"/>
</setup>
