<step version="1" name="drift" description="How fast the translation error grows along the path">
  <needs file="data/trajectory.dat"/>
  <produces file="data/drift.dat"/>
  <produces file="figures/drift.json"/>
  <command program="python3">
    <argument file="drift.py"/>
  </command>
</step>
