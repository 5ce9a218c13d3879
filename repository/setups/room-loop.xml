<setup version="1" name="room-loop" description="The hand-held loop in the furnished room">
  <scene source="room"/>
  <camera source="bumblebee"/>
  <trajectory source="handheld-loop"/>
</setup>
