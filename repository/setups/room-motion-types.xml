<setup version="1" name="room-motion-types" description="The experiment of Civera, Davison and Montiel in the furnished room: 1,374 frames">
  <scene source="room"/>
  <camera source="wide"/>
  <trajectory source="motion-types"/>
</setup>
