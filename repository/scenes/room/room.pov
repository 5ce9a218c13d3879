// A furnished, lit living room of 7 x 6.4 x 2.8 m with its floor at 0, with occlusion, shadows and gloss.
// Within 1.6 m of its middle, nothing stands higher than 0.7 m.
#version 3.7;
global_settings { assumed_gamma 1 max_trace_level 3 }

#include "materials.inc"
#include "furniture.inc"

light_source { <0.9, 2.45, 1.0>, rgb <1.0, 0.9, 0.76> * 1.25 fade_distance 2.2 fade_power 2 }
light_source { <-1.9, 2.3, -1.2>, rgb <0.82, 0.88, 1.0> * 0.85 fade_distance 2.4 fade_power 2 }
// Stands in for the light that walls and floor bounce, which radiosity would let flicker.
light_source { <0.3, 1.2, -0.2>, rgb <1.0, 0.93, 0.85> * 0.24 shadowless }

// The shell
box { <-3.6, -0.1, -3.3>, <3.6, 0, 3.3> texture { Parquet } }
box { <-3.6, 2.8, -3.3>, <3.6, 2.9, 3.3> texture { Matte(<0.93, 0.92, 0.89>) } }
box { <-3.6, 0, 3.2>, <3.6, 2.8, 3.3> texture { Plaster(<0.47, 0.6, 0.6>) } }
box { <3.5, 0, -3.3>, <3.6, 2.8, 3.3> texture { Brickwork } }
box { <-3.6, 0, -3.3>, <3.6, 2.8, -3.2> texture { Plaster(<0.87, 0.82, 0.72>) } }
box { <-3.6, 0, -3.3>, <-3.5, 2.8, 3.3> texture { Plaster(<0.87, 0.82, 0.72>) } }
#for (Beam, -2.8, 2.9, 1.4) box { <Beam - 0.07, 2.66, -3.2>, <Beam + 0.07, 2.8, 3.2> texture { Walnut rotate 90 * y } } #end
#for (Turn, 0, 180, 180)
  box { <-3.5, 0, 3.18>, <3.5, 0.1, 3.2> texture { Paint } rotate Turn * y }
  box { <3.48, 0, -3.2>, <3.5, 0.1, 3.2> texture { Paint } rotate Turn * y }
#end
box { <-0.6, 0, 0.7>, <1.9, 0.012, 2.5> texture { Kilim } }

// Each piece is built with its back to z = 0 and its front towards -z, and then set against a wall.
#macro OnNorth(Along) translate <Along, 0, 3.2> #end
#macro OnEast(Along) translate <Along, 0, 3.5> rotate 90 * y #end
#macro OnSouth(Along) translate <Along, 0, 3.2> rotate 180 * y #end
#macro OnWest(Along) translate <Along, 0, 3.5> rotate 270 * y #end

object { Sofa(<0.72, 0.45, 0.2>) OnNorth(0.65) }
object { Print(1.0, 0.72, <1.2, 0.6, 0.3>) translate 1.62 * y OnNorth(0.3) }
object { Print(0.42, 0.52, <0.3, 0.7, 1.2>) translate 1.78 * y OnNorth(1.2) }
object { Print(0.36, 0.28, <1.1, 1.0, 0.4>) translate 1.28 * y OnNorth(1.17) }
object { Bookcase(1.7, 6) OnNorth(-1.55) }
object { FloorLamp() translate -0.4 * z OnNorth(2.05) }
object { Print(0.5, 0.7, <0.5, 1.0, 0.6>) translate 1.6 * y OnNorth(2.85) }
object { Plant(1.55) translate -0.5 * z OnNorth(-2.95) }
object { CoffeeTable() rotate 6 * y translate <0.65, 0, 1.55> }

object { Sideboard() OnEast(-1.4) }
object { Print(1.2, 0.8, <0.3, 0.8, 1.1>) translate 1.75 * y OnEast(-1.4) }
object { Bookcase(1.0, 4) OnEast(0.35) }
object { Clock() translate 2.0 * y OnEast(0.35) }
object { Door() OnEast(1.9) }

object { Desk() OnSouth(-1.6) }
object { Pinboard(1.5, 0.75) translate 1.72 * y OnSouth(-1.6) }
object { Chair() rotate 205 * y translate -1.05 * z OnSouth(-1.45) }
object { Bookcase(1.3, 6) OnSouth(0.35) }
object { Print(0.6, 0.85, <1.2, 0.4, 0.4>) translate 1.55 * y OnSouth(1.6) }
object { Print(0.6, 0.45, <0.9, 0.9, 0.9>) translate 1.75 * y OnSouth(2.4) }
object { Plant(1.25) translate -0.55 * z OnSouth(2.8) }

object { Window(1.9, 1.3) translate 1.65 * y OnWest(-0.9) }
object { Sideboard() OnWest(1.55) }
object { Pinboard(0.9, 0.65) translate 1.65 * y OnWest(1.05) }
object { Print(0.55, 0.75, <0.9, 0.5, 1.1>) translate 1.7 * y OnWest(2.05) }
object { Chair() rotate -25 * y translate -0.75 * z OnWest(-0.5) }
object { Chair() rotate 30 * y translate -0.7 * z OnWest(-1.6) }
