namespace VslamEval.Rendering.Scenes;

/// <summary>One line of what <c>vslameval doctor</c> prints.</summary>
/// <param name="Name">What was tried.</param>
/// <param name="Ok">Whether it works.</param>
/// <param name="Detail">What was found, and after a failure the remedy.</param>
internal sealed record InstallationCheck(string Name, bool Ok, string Detail);
