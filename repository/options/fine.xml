<options version="1" description="5x5 rays in every pixel and twenty blur samples" antialiasing="full" blurSamples="20"/>
