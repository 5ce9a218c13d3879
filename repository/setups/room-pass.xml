<setup version="1" name="room-pass" description="A sideways pass along the sofa of the furnished room">
  <scene source="room"/>
  <camera source="bumblebee"/>
  <trajectory source="sideways-pass"/>
</setup>
