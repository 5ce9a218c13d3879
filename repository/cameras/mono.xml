<camera version="1" description="One camera of the bumblebee: 640x480, 65 degrees"
        type="mono" width="640" height="480" fieldOfView="65" frameRate="30" shutter="0"/>
