// An ordinary POV-Ray scene, with y up. Replace it with your own; its camera, if it has one, is not used.
#version 3.7;
global_settings { assumed_gamma 1 }

#macro Tiles(Dark, Light, Size)
  pigment { cells color_map { [0 srgb Dark] [1 srgb Light] } scale Size rotate <20, 35, 10> }
  finish { ambient 0.25 diffuse 0.75 }
#end

light_source { <-2, 4, -2>, rgb 1 }

plane { y, 0 Tiles(<0.25, 0.2, 0.15>, <0.9, 0.8, 0.65>, 0.22) }
plane { -z, -4 Tiles(<0.15, 0.25, 0.35>, <0.8, 0.9, 0.95>, 0.25) }
box { <-0.4, 0, -0.4>, <0.4, 1.1, 0.4> Tiles(<0.4, 0.1, 0.05>, <1, 0.7, 0.4>, 0.12) rotate 30 * y translate <-0.7, 0, 2.6> }
sphere { <0.8, 0.5, 2.4>, 0.5 Tiles(<0.1, 0.3, 0.1>, <0.7, 0.95, 0.6>, 0.12) }
