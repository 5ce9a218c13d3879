<setup version="1" name="cube-loop-blurred" description="The hand-held loop in the cube, with a shutter of 0.03 s">
  <scene source="cube"/>
  <camera source="bumblebee" shutter="0.03"/>
  <trajectory source="handheld-loop"/>
  <!-- Ten views on a grid of 3x3 rays are smoother than one on the default 5x5, at half the cost of ten such. -->
  <options blurSamples="10" antialiasingDepth="2"/>
</setup>
