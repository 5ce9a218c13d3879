<setup version="1" name="why-filter-ii" description="Setting (ii) of Strasdat, Montiel and Davison: 1.1 m sideways in 17 frames, 1 m from a wall">
  <scene source="relief"><declare name="Distance" number="1"/></scene>
  <camera source="why-filter"/>
  <trajectory>
    <keyframe time="0" x="0" y="0" z="0" lookAt="0 1 0"/>
    <keyframe time="0.533333334" x="1.1" y="0" z="0" lookAt="1.1 1 0"/>
  </trajectory>
</setup>
