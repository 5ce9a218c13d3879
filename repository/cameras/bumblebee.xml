<camera version="1" description="The stereo camera of Funke and Pietzsch: 640x480, 65 degrees, 12 cm baseline"
        type="stereo" baseline="0.12" width="640" height="480" fieldOfView="65" frameRate="30" shutter="0"/>
