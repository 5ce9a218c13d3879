<experiment version="1" sequence="sequences/starter" system="stereo-ekf" noise="2" seed="1">
  <!-- `vslameval list systems` shows each system's parameters. -->
  <parameter name="matching" value="subpixel"/>
</experiment>
