<batch version="1" name="why-filter" noise="2"
       description="Settings (i) and (ii) of Strasdat, Montiel and Davison in images, sharp and blurred: BA and the filter behind one front end">
  <setup source="why-filter-i"/>
  <setup source="why-filter-ii"/>

  <!-- Both shutters smear the wall by 7 pixels. -->
  <setup source="why-filter-i" name="why-filter-i-blurred">
    <camera source="why-filter" shutter="0.03"/>
    <options blurSamples="8" antialiasingDepth="2"/>
  </setup>
  <setup source="why-filter-ii" name="why-filter-ii-blurred">
    <camera source="why-filter" shutter="0.0068"/>
    <options blurSamples="8" antialiasingDepth="2"/>
  </setup>
  <vary name="seed" values="1 2 3"/>

  <!-- As in the paper: every frame is a keyframe, BA adjusts them all, and no point comes back. -->
  <system name="keyframe-ba">
    <parameter name="parallax" value="0"/>
    <parameter name="window" value="16"/>
    <parameter name="revisits" value="off"/>
    <vary name="mono" values="false true"/>
    <vary name="features" values="30 120 480"/>
  </system>
  <system name="information-filter">
    <parameter name="parallax" value="0"/>
    <vary name="mono" values="false true"/>
    <vary name="features" values="30 120 480"/>
  </system>
</batch>
