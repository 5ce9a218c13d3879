namespace VslamEval.Rendering;

// TRANSITION: use PovRayProgram.FindAsync, and delete this file.
internal static class PovRay
{
    public static Task<PovRayProgram> FindAsync(CancellationToken cancellation) =>
        PovRayProgram.FindAsync(cancellation);
}
