<options version="1" description="One ray a pixel and three blur samples, for a quick look" antialiasing="off" blurSamples="3"/>
