<camera version="1" description="A wide-angle webcam as in Civera, Davison and Montiel: 320x240, 92 degrees, barrel distortion"
        type="mono" width="320" height="240" fx="200" fy="200" cx="159.5" cy="119.5" frameRate="30" shutter="0">
  <distortion model="radialTangential" k1="-0.28" k2="0.07" p1="0" p2="0" k3="0"/>
</camera>
