// The room's furniture, in metres. A piece stands on y = 0 with its back to z = 0; what hangs on a wall is centred on the origin.

#macro Cushion(From, To, Roundness)
  superellipsoid { <Roundness, Roundness> scale (To - From) / 2 translate (From + To) / 2 }
#end

#macro Legs(HalfWidth, Front, Back, Height, Radius)
  #for (Side, -1, 1, 2)
    cone { <Side * HalfWidth, 0, Front>, 0.7 * Radius, <Side * HalfWidth, Height, Front>, Radius }
    cone { <Side * HalfWidth, 0, Back>, 0.7 * Radius, <Side * HalfWidth, Height, Back>, Radius }
  #end
#end

#macro Vase(Height)
  union {
    sphere { 0, 1 scale <0.3, 0.38, 0.3> translate 0.36 * y }
    cone { 0.6 * y, 0.1, y, 0.15 }
    texture { Glazed(Dye()) }
    scale Height
  }
#end

#macro BookPile(Count)
  union {
    #for (Level, 0, Count - 1)
      box {
        <-Between(0.09, 0.13), 0.035 * Level, -0.08>, <0.11, 0.035 * Level + 0.033, 0.08>
        texture { #if (Level = Count - 1) Collage(0.08, Dye()) #else Matte(Dye()) #end }
        rotate Between(-15, 15) * y
      }
    #end
  }
#end

// A row of books from x = From to To, with now and then something else between them.
#macro Books(From, To, Base)
  #local At = From;
  #while (At < To - 0.07)
    #if (rand(Stream) < 0.07 & At < To - 0.3)
      object { #if (rand(Stream) < 0.5) Vase(Between(0.18, 0.27)) #else BookPile(4) #end translate <At + 0.15, Base, -0.19> }
      #local At = At + 0.3;
    #else
      #local Thickness = Between(0.028, 0.065);
      #local Cover = Dye();
      #local Label = Between(0.15, 0.7);
      box {
        0, 1
        pigment { gradient y color_map { [Label srgb Cover] [Label srgb 1 - 0.8 * Cover.y] [Label + 0.16 srgb 1 - 0.8 * Cover.y] [Label + 0.16 srgb Cover] } }
        scale <Thickness - 0.002, Between(0.18, 0.29), 0.2>
        translate <At, Base, -Between(0.25, 0.29)>
      }
      #local At = At + Thickness;
    #end
  #end
#end

#macro Bookcase(Width, Shelves)
  #local Half = Width / 2;
  union {
    box { <-Half, 0, -0.02>, <Half, 0.35 * Shelves + 0.07, 0> }
    box { <-Half - 0.03, 0, -0.31>, <-Half, 0.35 * Shelves + 0.08, 0> }
    box { <Half, 0, -0.31>, <Half + 0.03, 0.35 * Shelves + 0.08, 0> }
    #for (Shelf, 0, Shelves)
      box { <-Half, 0.35 * Shelf + 0.05, -0.3>, <Half, 0.35 * Shelf + 0.08, 0> }
      #if (Shelf < Shelves) Books(-Half, Half, 0.35 * Shelf + 0.08) #end
    #end
    texture { Oak }
  }
#end

#macro Frame(Width, Height, Bar, Depth)
  #for (Side, -1, 1, 2)
    box { <-Width / 2, Side * Height / 2, -Depth>, <Width / 2, Side * (Height / 2 - Bar), 0> }
    box { <Side * Width / 2, Bar - Height / 2, -Depth>, <Side * (Width / 2 - Bar), Height / 2 - Bar, 0> }
  #end
#end

#macro Print(Width, Height, Hue)
  union {
    Frame(Width, Height, 0.02, 0.03)
    box { <0.02 - Width / 2, 0.02 - Height / 2, -0.012>, <Width / 2 - 0.02, Height / 2 - 0.02, 0> texture { Paint } }
    box { <0.06 - Width / 2, 0.06 - Height / 2, -0.014>, <Width / 2 - 0.06, Height / 2 - 0.06, 0> texture { Collage(0.17, Hue) } }
    texture { Iron }
  }
#end

#macro Pinboard(Width, Height)
  union {
    Frame(Width, Height, 0.025, 0.03)
    box { <0.02 - Width / 2, 0.02 - Height / 2, -0.012>, <Width / 2 - 0.02, Height / 2 - 0.02, 0> texture { Mottled(<0.72, 0.54, 0.34>, 0.3, 0.01) } }
    #for (Note, 1, 20 * Width * Height)
      box {
        -<Between(0.04, 0.08), Between(0.04, 0.09), 0.0001>, <0.05, 0.06, 0>
        texture { #if (mod(Note, 3) = 0) Matte(<0.96, 0.93, Between(0.5, 0.9)>) #else Collage(0.09, Dye()) #end }
        rotate Between(-10, 10) * z
        translate <(Width - 0.26) * Between(-0.5, 0.5), (Height - 0.26) * Between(-0.5, 0.5), -0.012 - 0.0003 * Note>
      }
    #end
    texture { Oak }
  }
#end

#macro Sofa(Colour)
  union {
    union { Legs(0.95, -0.82, -0.12, 0.15, 0.03) texture { Walnut } }
    Cushion(<-1.0, 0.13, -0.9>, <1.0, 0.32, -0.04>, 0.12)
    #for (Side, -1, 1, 2)
      Cushion(<Side * 0.88, 0.14, -0.92>, <Side * 1.08, 0.64, -0.04>, 0.25)
      Cushion(<Side * 0.005, 0.3, -0.93>, <Side * 0.89, 0.47, -0.2>, 0.25)
      Cushion(<Side * 0.005, 0.4, -0.3>, <Side * 0.89, 0.9, -0.05>, 0.25)
      object {
        Cushion(<-0.21, 0, -0.07>, <0.21, 0.4, 0.07>, 0.45)
        texture { Collage(0.2, <0.3, 0.55, 0.75>) }
        rotate <18, Side * 25, 0> translate <Side * 0.62, 0.46, -0.48>
      }
    #end
    texture { Cloth(Colour) }
  }
#end

#macro CoffeeTable()
  union {
    Legs(0.47, -0.22, 0.22, 0.38, 0.024)
    box { <-0.55, 0.38, -0.3>, <0.55, 0.41, 0.3> texture { Walnut finish { reflection { 0.04, 0.4 falloff 3 } } } }
    object { BookPile(3) translate <-0.28, 0.41, 0> }
    object { Vase(0.26) translate <0.32, 0.41, 0.08> }
    cone { <0.05, 0.41, -0.1>, 0.06, <0.05, 0.46, -0.1>, 0.12 open texture { Brass } }
    #for (Fruit, 0, 2) sphere { <0.045, 0.455, 0>, 0.037 rotate 120 * Fruit * y translate <0.05, 0, -0.1> texture { Glazed(<0.9, 0.3 + 0.2 * Fruit, 0.1>) } } #end
    texture { Walnut }
  }
#end

#macro Sideboard()
  union {
    Legs(0.8, -0.38, -0.08, 0.2, 0.025)
    box { <-0.9, 0.2, -0.44>, <0.9, 0.8, -0.02> }
    #for (Column, -1, 1) #for (Row, 0, 1)
      #local Middle = <0.585 * Column, 0.36 + 0.28 * Row, -0.44>;
      box { Middle - <0.28, 0.128, 0.012>, Middle + <0.28, 0.128, 0> texture { Matte(0.12 + 0.8 * Dye()) finish { specular 0.3 roughness 0.01 } } }
      sphere { Middle - 0.025 * z, 0.017 texture { Brass } }
    #end #end
    object { Vase(Between(0.3, 0.45)) translate <-0.65, 0.8, -0.22> }
    object { Vase(0.22) translate <-0.42, 0.8, -0.3> }
    object { Print(0.26, 0.32, Dye()) translate 0.16 * y rotate <12, 15, 0> translate <-0.05, 0.8, -0.2> }
    Books(0.3, 0.85, 0.8)
    texture { Walnut }
  }
#end

#macro Desk()
  union {
    union { Legs(0.72, -0.66, -0.08, 0.72, 0.02) texture { Iron } }
    box { <-0.8, 0.72, -0.72>, <0.8, 0.75, -0.02> }
    union {
      box { <-0.3, 0.88, -0.22>, <0.3, 1.25, -0.19> }
      cylinder { <0, 0.75, -0.18>, <0, 0.95, -0.18>, 0.02 }
      cylinder { <0, 0.75, -0.2>, <0, 0.76, -0.2>, 0.11 }
      box { <-0.22, 0.75, -0.56>, <0.22, 0.765, -0.42> }
      texture { Iron }
    }
    box { <-0.285, 0.895, -0.222>, <0.285, 1.235, -0.2> texture { Collage(0.13, <0.3, 0.7, 1.1>) finish { diffuse 0.1 emission 0.6 specular 0.5 roughness 0.004 } } }
    object { BookPile(5) translate <0.56, 0.75, -0.4> }
    Books(-0.78, -0.4, 0.75)
    texture { Oak }
  }
#end

#macro Chair()
  union {
    Legs(0.19, -0.4, -0.03, 0.44, 0.018)
    Cushion(<-0.23, 0.43, -0.45>, <0.23, 0.48, 0>, 0.25)
    #for (Rail, -2, 2) cylinder { <0.08 * Rail, 0.46, -0.04>, <0.095 * Rail, 0.84, 0.04>, 0.009 } #end
    box { <-0.23, 0.82, 0.025>, <0.23, 0.9, 0.05> }
    texture { Walnut }
  }
#end

#macro FloorLamp()
  union {
    cylinder { 0, 0.025 * y, 0.15 }
    cylinder { 0, 1.5 * y, 0.012 }
    cone { 1.38 * y, 0.22, 1.7 * y, 0.15 open texture { Matte(<1.0, 0.86, 0.62>) finish { diffuse 0.3 emission 0.6 } } }
    texture { Brass }
  }
#end

#macro Plant(Height)
  union {
    cone { 0, 0.13, 0.36 * y, 0.19 texture { Glazed(<0.85, 0.83, 0.78>) } }
    cylinder { 0, 0.361 * y, 0.12 texture { Matte(<0.2, 0.14, 0.1>) } }
    cone { 0, 0.02, Height * y, 0.006 texture { Walnut } }
    #for (Leaf, 0, 45)
      sphere {
        x, 1
        scale <Between(0.12, 0.2), 0.005, Between(0.04, 0.06)>
        rotate <Between(-40, 40), 0, Between(-15, 30) + Leaf>
        rotate 137.5 * Leaf * y
        translate (0.55 + (Height - 0.55) * Leaf / 45) * y
        texture { Matte(<0.25, 0.48, 0.2> * Between(0.7, 1.25)) finish { specular 0.3 roughness 0.02 } }
      }
    #end
  }
#end

#macro Clock()
  union {
    torus { 0.19, 0.015 rotate 90 * x translate -0.02 * z }
    cylinder { 0, -0.02 * z, 0.19 texture { Paint } }
    #for (Hour, 0, 11) box { <-0.006, 0.135, -0.022>, <0.006, 0.17, 0> rotate 30 * Hour * z } #end
    box { <-0.007, -0.02, -0.025>, <0.007, 0.1, 0> rotate 55 * z }
    box { <-0.005, -0.02, -0.027>, <0.005, 0.14, 0> rotate -60 * z }
    texture { Iron }
  }
#end

#macro Door()
  union {
    union { Frame(1.04, 2.2, 0.08, 0.05) translate 1.02 * y }
    box { <-0.44, 0, -0.02>, <0.44, 2.04, 0> texture { Matte(<0.24, 0.36, 0.38>) finish { specular 0.35 roughness 0.01 } } }
    #for (Panel, 0, 1) union { Frame(0.62, 0.76, 0.02, 0.03) translate (0.55 + 0.95 * Panel) * y } #end
    sphere { <-0.37, 1.02, -0.06>, 0.028 texture { Brass } }
    texture { Paint }
  }
#end

// The town outside is a painted backdrop, so that its truth is the pane itself.
#macro Window(Width, Height)
  union {
    Frame(Width, Height, 0.06, 0.06)
    #for (Bar, -1, 1, 2) box { <Bar * Width / 6 - 0.02, 0.06 - Height / 2, -0.05>, <Bar * Width / 6 + 0.02, Height / 2 - 0.06, 0> } #end
    box { <-Width / 2 - 0.06, -Height / 2 - 0.03, -0.16>, <Width / 2 + 0.06, -Height / 2, 0> }
    box {
      <-Width / 2, -Height / 2, -0.004>, <Width / 2, Height / 2, 0>
      pigment { gradient y color_map { [0.3 srgb <0.95, 0.93, 0.88>] [1 srgb <0.55, 0.74, 0.95>] } translate -0.5 * y scale 1.01 * Height }
      finish { ambient 0 diffuse 0 emission 1 }
    }
    #local Houses = 14;
    #for (House, 0, Houses - 1)
      #local Wall = 0.3 + 0.5 * Dye();
      box {
        <Width * (House / Houses - 0.5), -Height / 2, -0.005>, <Width * ((House + 1) / Houses - 0.5), Height * Between(-0.25, 0.15), 0>
        pigment { cells color_map { [0.75 srgb Wall] [0.75 srgb 0.5 * Wall] } scale <0.03, 0.04, 1> }
        finish { ambient 0 diffuse 0 emission 0.9 }
      }
    #end
    #for (Side, -1, 1, 2) #for (Fold, 0, 5)
      cylinder { -Height * y, (Height / 2 + 0.15) * y, 0.036 translate <Side * (Width / 2 + 0.055 * Fold), 0, -0.11> texture { Cloth(<0.55, 0.25, 0.2>) } }
    #end #end
    cylinder { -(Width / 2 + 0.4) * x, (Width / 2 + 0.4) * x, 0.012 translate <0, Height / 2 + 0.16, -0.11> texture { Brass } }
    texture { Paint }
  }
#end
