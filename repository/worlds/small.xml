<world version="1" name="small" description="Two rooms of 9 x 6 m in all, with a loop through their two doors" landmarkSpacing="1">
  <start x="2" y="3" heading="0"/>
  <wall points="0 0  9 0  9 6  0 6  0 0"/>
  <wall points="5 0  5 0.6"/>
  <wall points="5 2.2  5 3.8"/>
  <wall points="5 5.4  5 6"/>
  <wall points="7.6 3  9 3"/>
</world>
