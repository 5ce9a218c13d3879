namespace VslamEval.Rendering.Scenes;

/// <summary>
/// Makes self-contained copies of a user's scene. A scene can compute the names of its files, so a copy may prove
/// incomplete when it is checked. The loader then knows of the missing files, and its next copy has them.
/// </summary>
internal interface ISceneLoader
{
    /// <summary>Copies the scene's files, as far as they are known, into a folder and loads them from there.</summary>
    ILoadedScene Load(string copyFolder);
}
