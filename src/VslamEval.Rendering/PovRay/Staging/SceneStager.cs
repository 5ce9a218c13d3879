using VslamEval.Files;
using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.PovRay.Rewriting;
using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.Scenes;

namespace VslamEval.Rendering.PovRay.Staging;

/// <summary>Makes stages from one copy of a scene. The copy itself is never changed.</summary>
internal sealed class SceneStager(PovRayProgram povRay, SceneCopy copy)
{
    public SceneCopy Copy => copy;

    /// <summary>Writes the scene into a scratch folder, rewritten for a purpose.</summary>
    public SceneStage Stage(StagePurpose purpose, Camera camera, string folder)
    {
        var root = Path.Combine(folder, "shared");
        string InStage(string file) => Path.Combine(root, Path.GetRelativePath(copy.Folder, file));

        var home = Path.GetDirectoryName(InStage(copy.Scene.File))!;
        var origins = new SceneOrigins(home);
        var rewriter = new SceneRewriter(purpose, camera, copy.IsTrusted);
        foreach (var (file, original) in copy.Originals.Where(entry => !IsPovRayIni(entry.Key)))
        {
            var isMain = file == copy.Scene.File;
            var target = isMain ? Path.Combine(home, SceneJob.MainFile) : InStage(file);
            origins.Add(target, original);
            Paths.CreateParent(target);
            if (SceneText.Read(file) is not { } source)
            {
                CopyBinaryFile(file, original, target);
                continue;
            }

            if (isMain)
            {
                origins.NoteMainFile(source);
                rewriter.RewriteMainFile(source, copy.Scene.Declarations, IsStandardInclude(file));
            }
            else
            {
                rewriter.Rewrite(source, IsStandardInclude(file));
            }

            source.Save(target);
        }

        return new SceneStage(root, home, origins, rewriter.OwnWords)
        {
            Program = povRay,
            Camera = camera,
            Axes = new PovAxes(copy.Scene.MetresPerUnit),
            MayWriteFiles = rewriter.MayWriteFiles,
        };
    }

    /// <summary>POV-Ray would obey such a file in its working folder, so it is left out.</summary>
    private static bool IsPovRayIni(string file) =>
        Path.GetFileName(file).Equals("povray.ini", StringComparison.OrdinalIgnoreCase);

    private bool IsStandardInclude(string file) =>
        povRay.Libraries.Any(library => File.Exists(Path.Combine(library, Path.GetFileName(file))));

    private void CopyBinaryFile(string file, string original, string target)
    {
        if (!copy.IsTrusted && WriteGuard.CouldWrite(file))
        {
            throw new Place(original).Error(
                $"this file is no text, and yet has the words that write a file. {WriteGuard.HowToTrust}"
            );
        }

        File.Copy(file, target);
    }
}
