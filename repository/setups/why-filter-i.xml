<setup version="1" name="why-filter-i" description="Setting (i) of Strasdat, Montiel and Davison: 0.5 m sideways in 17 frames, 2 m from a wall">
  <scene source="relief"><declare name="Distance" number="2"/></scene>
  <camera source="why-filter"/>
  <trajectory>
    <keyframe time="0" x="0" y="0" z="0" lookAt="0 1 0"/>
    <keyframe time="0.533333334" x="0.5" y="0" z="0" lookAt="0.5 1 0"/>
  </trajectory>
</setup>
