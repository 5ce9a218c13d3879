namespace VslamEval.Rendering.Scenes;

/// <summary>The camera that a scene's author has put into it, in our axes and the scene's units.</summary>
/// <param name="Position">The centre of projection.</param>
/// <param name="Forward">The unit direction through the middle of the image.</param>
/// <param name="Right">The vector from the left edge of the image to the right edge, at a distance of 1.</param>
/// <param name="Up">The vector from the bottom edge of the image to the top edge, at a distance of 1.</param>
internal sealed record SceneCamera(Vector3d Position, Vector3d Forward, Vector3d Right, Vector3d Up);
