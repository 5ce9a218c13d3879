using VslamEval.Results.WhyFilter;

namespace VslamEval.Studies.WhyFilter;

/// <summary>One combination in the study's grid.</summary>
/// <param name="Setting">The name of the motion and the scene.</param>
/// <param name="IsStereo">Whether the camera is a stereo pair.</param>
/// <param name="Frames">The number M of frames after the first.</param>
/// <param name="Points">The number N of points in each frame.</param>
internal readonly record struct Cell(string Setting, bool IsStereo, int Frames, int Points)
{
    /// <summary>The name of the kind of camera, as files and options have it.</summary>
    public string Camera => IsStereo ? StudyCell.Stereo : StudyCell.Mono;
}
