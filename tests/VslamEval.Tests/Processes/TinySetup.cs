namespace VslamEval.Tests.Processes;

/// <summary>A setup that renders in a moment, for tests that are about the processes rather than the images.</summary>
internal static class TinySetup
{
    public const string File = "setup.xml";

    public const int FrameCount = 4;

    public static void WriteTo(Sandbox box)
    {
        box.Write(
            "scene.pov",
            """
            #version 3.7;
            global_settings { assumed_gamma 1 }
            sphere { 5 * z, 1 pigment { rgb 1 } finish { emission 1 } }
            """
        );
        box.Write(
            File,
            """
            <setup name="tiny">
              <scene source="scene.pov"/>
              <camera type="mono" width="32" height="24" fieldOfView="60" frameRate="3"/>
              <trajectory>
                <keyframe time="0" x="0" y="0" z="0" lookAt="0 5 0"/>
                <keyframe time="1" x="0.2" y="0" z="0" lookAt="0 5 0"/>
              </trajectory>
            </setup>
            """
        );
    }
}
