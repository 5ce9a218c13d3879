namespace VslamEval.Rendering.Views;

/// <summary>The files of a sequence's folder in which a renderer keeps the light that all views share.</summary>
internal static class LightingFiles
{
    public const string Folder = "lighting";
    public const string Photons = $"{Folder}/photons.ph";
    public const string Radiosity = $"{Folder}/radiosity.rca";

    public static readonly string[] All = [Photons, Radiosity];
}
