// The room's surfaces. All are procedural, so the scene needs no image file and parses quickly.
#default { finish { ambient 0.09 diffuse 0.8 } }
#declare Stream = seed(11);

#macro Between(Low, High) (Low + (High - Low) * rand(Stream)) #end
#macro Anywhere() (30 * <rand(Stream), rand(Stream), rand(Stream)>) #end

#declare Palette = array[8] {
  <0.7, 0.22, 0.18>, <0.2, 0.33, 0.52>, <0.9, 0.85, 0.74>, <0.25, 0.48, 0.42>,
  <0.86, 0.64, 0.25>, <0.22, 0.22, 0.25>, <0.55, 0.66, 0.72>, <0.75, 0.43, 0.27>
}

// One of the palette's colours, in a shade of its own.
#macro Dye() (Palette[floor(7.999 * rand(Stream))] * (0.75 + 0.35 * rand(Stream))) #end

#macro Matte(Colour) pigment { srgb Colour } #end
#macro Glazed(Colour) pigment { srgb Colour } finish { specular 0.6 roughness 0.006 reflection 0.06 } #end

#macro Mottled(Colour, Depth, Size)
  pigment { bozo color_map { [0 srgb Colour * (1 - Depth)] [1 srgb Colour] } scale Size }
#end

#macro Plaster(Colour) Mottled(Colour, 0.035, 0.05) #end
#macro Cloth(Colour) Mottled(Colour, 0.14, 0.012) #end

// Grain along x.
#macro Grain(Dark, Light)
  pigment { bozo color_map { [0.1 srgb Dark] [0.9 srgb Light] } scale <0.45, 0.012, 0.012> }
#end

// Two layers of polygons, for prints, papers and screens.
#macro Collage(Size, Hue)
  #local Coarse = pigment {
    cells color_map { [0 srgb 0.2 * Hue] [0.4 srgb 0.75 * Hue] [0.7 srgb <0.93, 0.88, 0.78>] [1 srgb Dye()] }
    scale 0.8 rotate 12 * Anywhere()
  }
  #local Fine = pigment {
    cells color_map { [0 srgb 0.12] [0.5 srgb Dye()] [1 srgb 0.92] }
    scale 0.33 rotate 12 * Anywhere()
  }
  pigment { cells pigment_map { [0.68 Coarse] [0.68 Fine] } scale Size rotate 12 * Anywhere() translate Anywhere() }
#end

#declare Paint = texture { Matte(<0.93, 0.92, 0.9>) finish { specular 0.2 roughness 0.03 } }
#declare Iron = texture { Matte(<0.12, 0.12, 0.13>) finish { specular 0.4 roughness 0.02 } }
#declare Brass = texture { Matte(<0.8, 0.62, 0.3>) finish { diffuse 0.5 specular 0.9 roughness 0.01 metallic reflection { 0.35 metallic } } }
#declare Oak = texture { Grain(<0.62, 0.45, 0.28>, <0.78, 0.62, 0.42>) finish { specular 0.15 roughness 0.02 } }
#declare Walnut = texture { Grain(<0.27, 0.16, 0.1>, <0.44, 0.29, 0.18>) finish { specular 0.3 roughness 0.01 } }

// Rows of blocks along x, each row shifted by its own amount, each block with its own value from 0 to 1, and 0 in the joints.
#declare Cell = function { pattern { cells } }
#declare Block = function(Along, Across, JointAlong, JointAcross) {
  select(min(Along - floor(Along) - JointAlong, Across - floor(Across) - JointAcross), 0, 0.1 + 0.9 * Cell(Along, Across, 0.5))
}
#declare Bond = function(Along, Across, JointAlong, JointAcross) {
  Block(Along + 0.618 * floor(Across), Across, JointAlong, JointAcross)
}

#declare Parquet = texture {
  pigment {
    average
    pigment_map {
      [2 function { Bond(x / 0.9, z / 0.13, 0.005, 0.035) }
        color_map { [0 srgb 0.1] [0.1 srgb <0.46, 0.3, 0.17>] [1 srgb <0.76, 0.57, 0.36>] }]
      [1 bozo color_map { [0 srgb <0.3, 0.18, 0.1>] [1 srgb <0.75, 0.56, 0.36>] } scale <0.4, 1, 0.012>]
    }
  }
  finish { specular 0.2 roughness 0.01 reflection { 0.02, 0.2 falloff 3 } }
}

#declare Brickwork = texture {
  pigment {
    average
    pigment_map {
      [3 function { Bond(z / 0.24, y / 0.08, 0.05, 0.15) }
        color_map { [0 srgb <0.74, 0.7, 0.64>] [0.1 srgb <0.36, 0.2, 0.16>] [0.7 srgb <0.66, 0.36, 0.25>] [1 srgb <0.78, 0.58, 0.42>] }]
      [1 bozo color_map { [0 srgb <0.25, 0.14, 0.1>] [1 srgb <0.75, 0.52, 0.4>] } scale 0.025]
    }
  }
}

#declare Kilim = texture {
  pigment {
    cells
    color_map {
      [0.3 srgb <0.55, 0.16, 0.13>] [0.3 srgb <0.15, 0.22, 0.34>] [0.55 srgb <0.2, 0.3, 0.42>]
      [0.55 srgb <0.86, 0.8, 0.68>] [0.85 srgb <0.76, 0.7, 0.58>] [0.85 srgb <0.78, 0.52, 0.2>]
    }
    scale 0.1 rotate 45 * y scale <1.4, 1, 1> translate 0.05 * y
  }
}
