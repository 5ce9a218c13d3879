<setup version="1" name="cube-turn" description="A turn on the spot in the cube">
  <scene source="cube"/>
  <camera source="bumblebee"/>
  <trajectory source="turn"/>
</setup>
