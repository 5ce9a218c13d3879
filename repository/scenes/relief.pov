// A glowing wall of tiles that faces -y, each at its own depth within a tenth of Distance, after Strasdat, Montiel and Davison.
//
// It fills the view from the origin, and on to 1.1 times Distance along +x. Seed picks other depths.
#version 3.7;
global_settings { assumed_gamma 1 }

#ifndef (Distance) #declare Distance = 2; #end
#ifndef (Seed) #declare Seed = 7; #end
#declare Stream = seed(Seed);

// Cells cut at an angle show as polygons, each of its own tone.
#macro Shards(Size)
  pigment {
    cells
    color_map { [0 srgb <0.15, 0.17, 0.22>] [0.5 srgb <0.62, 0.48, 0.36>] [1 srgb <0.86, 0.88, 0.8>] }
    scale Size
    rotate 360 * <rand(Stream), rand(Stream), rand(Stream)>
  }
#end

#declare Coarse = Shards(0.05);
#declare Fine = Shards(0.022);
#declare Tile = 0.15;

union {
  #for (Column, -6, 14)
    #for (Row, -4, 3)
      box { <Column * Tile, Row * Tile, 0.9 + 0.2 * rand(Stream)>, <(Column + 1) * Tile, (Row + 1) * Tile, 1.2> }
    #end
  #end
  pigment { average pigment_map { [Coarse] [Fine] } }
  finish { ambient 0 diffuse 0 emission 1 }
  scale Distance
}
