using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.PovRay.Staging;

namespace VslamEval.Rendering.PovRay.Rewriting;

/// <summary>
/// Makes a parse tell what the text alone cannot: which files the scene asks about, and whether it reaches
/// <c>assumed_gamma</c>, radiosity and photons. A file that the copy lacks would make <c>file_exists</c> say no without
/// an error, and so change the scene.
/// </summary>
internal static class SceneNotes
{
    /// <summary>The ending of the job's file that lists the names that the scene has asked about.</summary>
    public const string AskedFilesEnding = "asked";

    // Each mark is declared where the scene reaches its statement, and printed as a line of its own at the end.
    public const string GammaMark = "VSLAMEVAL_Gamma";
    public const string RadiosityMark = "VSLAMEVAL_HasRadiosity";
    public const string PhotonMark = "VSLAMEVAL_HasPhotons";

    /// <summary>Goes before the scene, and defines a <c>file_exists</c> that lists each name.</summary>
    public static string Begin =>
        " #macro VSLAMEVAL_Exists(VSLAMEVAL_Name)"
        + $" #fopen VSLAMEVAL_Asked {SceneJob.OwnFileExpression(AskedFilesEnding)} append"
        + " #write (VSLAMEVAL_Asked, VSLAMEVAL_Name, \"\\n\") #fclose VSLAMEVAL_Asked"
        + " file_exists(VSLAMEVAL_Name) #end ";

    /// <summary>Goes after the scene, and prints the marks that it has declared.</summary>
    public static string End =>
        PrintIfDeclared(GammaMark) + PrintIfDeclared(RadiosityMark) + PrintIfDeclared(PhotonMark);

    public static void Rewrite(SceneText source, SceneToken token)
    {
        if (token.Text == "file_exists")
        {
            source.Replace(token, "VSLAMEVAL_Exists");
        }
        else if (token.Text == "assumed_gamma")
        {
            source.Replace(token, $"#declare {GammaMark} = 1; assumed_gamma");
        }
        else if (GlobalLighting.BlockClosedBy(source, token) is { } lighting)
        {
            var mark = lighting == LightingKind.Photons ? PhotonMark : RadiosityMark;
            source.Insert(token.Start, $" #declare {mark} = 1; ");
        }
    }

    private static string PrintIfDeclared(string mark) => $" #ifdef ({mark}) #debug \"{mark}\\n\" #end\n";
}
