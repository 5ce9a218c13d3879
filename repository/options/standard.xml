<options version="1" description="The defaults: up to 5x5 rays where a pixel has contrast" antialiasing="adaptive"/>
