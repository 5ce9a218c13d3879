<setup version="1" name="starter">
  <!-- A path, or a name from `vslameval list scenes`. World (x, y, z) is POV-Ray <x, z, y>, so z is up here. -->
  <scene source="scene.pov" metresPerUnit="1"/>
  <!-- Attributes beside a source override it; shutter="0.03" adds motion blur. -->
  <camera source="bumblebee" width="480" height="360"/>
  <!-- Or <trajectory source="handheld-loop"/>. -->
  <trajectory>
    <keyframe time="0" x="-0.3" y="0" z="1.2" lookAt="0 3 0.7"/>
    <keyframe time="0.6" x="0" y="0.15" z="1.3" lookAt="0 3 0.7"/>
    <keyframe time="1" x="0.25" y="0.1" z="1.25" lookAt="0.1 3 0.7"/>
  </trajectory>
  <options antialiasing="adaptive"/>
</setup>
