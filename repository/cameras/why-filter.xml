<camera version="1" description="The stereo camera of Strasdat, Montiel and Davison: 640x480, a focal length of 500, 10 cm baseline"
        type="stereo" baseline="0.1" width="640" height="480" fx="500" fy="500" cx="319.5" cy="239.5" frameRate="30" shutter="0"/>
