<world version="1" name="office" description="46 x 22 m of rooms and corridors with loops, after table I of Mu et al." landmarkSpacing="1.8">
  <start x="3" y="6.5" heading="0"/>
  <wall points="0.1 0.1  45.9 0.1  45.9 21.9  0.1 21.9  0.1 0.1"/>

  <!-- The southern rooms, each with a door to the corridor. -->
  <wall points="0.1 5  5 5"/>
  <wall points="6.5 5  13 5"/>
  <wall points="14.5 5  24 5"/>
  <wall points="25.5 5  30 5"/>
  <wall points="31.5 5  38 5  38 0.1"/>
  <wall points="9 0.1  9 5"/>
  <wall points="19 0.1  19 5"/>
  <wall points="28 0.1  28 5"/>

  <!-- The northern rooms. -->
  <wall points="0.1 17  3 17"/>
  <wall points="4.5 17  17 17"/>
  <wall points="18.5 17  27 17"/>
  <wall points="28.5 17  41 17"/>
  <wall points="42.5 17  45.9 17"/>
  <wall points="11 17  11 21.9"/>
  <wall points="23 17  23 21.9"/>
  <wall points="35 17  35 21.9"/>

  <!-- The corridors loop round a solid core, a meeting room with two doors, and a second core. -->
  <wall points="6 11  11 11" thickness="6"/>
  <wall points="21 8  17 8  17 14  25 14"/>
  <wall points="26.5 14  29 14  29 8  22.5 8"/>
  <wall points="35 11  37 11" thickness="6"/>

  <!-- A pillar in the hall. -->
  <wall points="42 3  42 3.4" thickness="1"/>
</world>
