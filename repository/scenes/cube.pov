// The inside of a 6 m cube about the origin, after Funke and Pietzsch; its faces glow, so there is no shading.
//
// A setup may put a picture on any face, upright and unmirrored as seen from inside:
//   <scene source="cube"><declare name="North" file="shelf.jpg"/></scene>
// The faces are North (+y in the world), East (+x), South, West, Ceiling and Floor.
// Seed picks other clutter for the faces without a picture.
#version 3.7;
global_settings { assumed_gamma 1 }

#ifndef (Seed) #declare Seed = 7; #end
#declare Stream = seed(Seed);

#macro Between(Low, High) (Low + (High - Low) * rand(Stream)) #end

// A grid of cells cut at a random angle shows on a face as polygons of all shapes.
#macro Scatter(Size)
  scale Size * <Between(0.8, 1.3), Between(0.8, 1.3), Between(0.8, 1.3)>
  rotate 360 * <rand(Stream), rand(Stream), rand(Stream)>
  translate 40 * Size * <rand(Stream), rand(Stream), rand(Stream)>
#end

// Every cell has its own colour from a hash of its position, so nothing repeats. Tones stay clear of black and white,
// where added noise would be clipped.
#macro Shards(Size, Hue, Contrast)
  pigment {
    cells
    color_map {
      #for (Step, 0, 5)
        #local Tone = 0.56 + Contrast * (mod(Step, 2) - 0.5) * Between(0.45, 0.8);
        [Step / 5 srgb Tone * (0.45 + 0.55 * (0.65 * Hue + 0.35 * <rand(Stream), rand(Stream), rand(Stream)>))]
      #end
    }
    Scatter(Size)
  }
#end

// Patches of shards from half a metre down to a centimetre. Sizes inside a pigment_map are relative to its own cells.
#macro Heap(Hue)
  #local Large = Shards(2.0, Hue, 1);
  #local Medium = Shards(0.6, Hue, 1);
  #local Small = Shards(0.22, Hue, 1);
  #local Grain = Shards(0.06, Hue, 0.3);
  pigment {
    cells
    pigment_map { [0.3 Large] [0.3 Medium] [0.7 Medium] [0.7 Small] [0.92 Small] [0.92 Grain] }
    Scatter(0.25)
  }
#end

#declare Rust = Heap(<1.3, 0.65, 0.2>);
#declare Moss = Heap(<0.6, 1.1, 0.45>);
#declare Slate = Heap(<0.3, 0.75, 1.3>);
#declare Sand = Heap(<1.25, 1.15, 0.8>);
#declare Glow = finish { ambient 0 diffuse 0 emission 1 }

// A face with a picture steps back behind it.
box {
  -3 - <defined(West), defined(Floor), defined(South)>, 3 + <defined(East), defined(Ceiling), defined(North)>
  hollow
  pigment {
    cells
    pigment_map { [0.25 Rust] [0.25 Moss] [0.5 Moss] [0.5 Slate] [0.75 Slate] [0.75 Sand] }
    Scatter(0.9)
  }
  finish { Glow }
}

#macro Picture(File, Turn)
  #local Ending = strlwr(substr(File, strlen(File) - 2, 3));
  box {
    <0, 0, 0>, <1, 1, 1>
    pigment {
      image_map {
        #if (Ending = "png") png #elseif (Ending = "jpg" | Ending = "peg") jpeg
        #else #error "a picture of the cube must be a .png or a .jpg" #end
        File interpolate 2
      }
    }
    finish { Glow }
    translate <-0.5, -0.5, 0>
    scale 6
    translate 3 * z
    rotate Turn
  }
#end

#ifdef (North) Picture(North, 0) #end
#ifdef (East) Picture(East, 90 * y) #end
#ifdef (South) Picture(South, 180 * y) #end
#ifdef (West) Picture(West, 270 * y) #end
#ifdef (Ceiling) Picture(Ceiling, -90 * x) #end
#ifdef (Floor) Picture(Floor, 90 * x) #end
