<batch version="1" name="funke-pietzsch" noise="2"
       description="Section 3 of Funke and Pietzsch: blur, subpixel matching and true normals on the cube loop">
  <setup source="cube-loop"/>
  <setup source="cube-loop-blurred"/>
  <vary name="seed" values="1 2 3"/>

  <!-- The first system chooses the features, and the others replay them. -->
  <system name="stereo-ekf" label="pixel">
    <parameter name="matching" value="pixel"/>
  </system>
  <system name="stereo-ekf" label="subpixel" features="pixel"/>
  <system name="stereo-ekf" label="true normals" features="pixel">
    <parameter name="normals" value="true"/>
  </system>
  <system name="stereo-ekf" label="ideal matching" features="pixel">
    <parameter name="matching" value="ideal"/>
  </system>
</batch>
