using VslamEval.Files;

namespace VslamEval.Rendering.Sequences;

/// <summary>
/// Replaces the files in a sequence's truth folder by those of a draft, and keeps what is the user's.
/// </summary>
/// <param name="folder">The truth folder, which need not exist.</param>
/// <param name="kept">Sets the user's files aside.</param>
internal sealed class TruthFolder(string folder, KeptFiles kept)
{
    /// <summary>
    /// The files of a draft. One that the folder has already, though no render has put it there, is marked as the
    /// user's. That happens when the setup is rendered from this very folder, so it may be the only copy of their work.
    /// </summary>
    public List<TruthFile> FilesOf(string draftFolder, IEnumerable<TruthFile> earlierFiles)
    {
        var written = earlierFiles.Where(file => !file.IsUsers).ToHashSet();
        return TruthFile
            .AllIn(draftFolder)
            .ConvertAll(file => file with { IsUsers = !written.Contains(file) && file.IsIntactIn(folder) });
    }

    /// <summary>Deletes the earlier files that the new truth has no use for, and sets aside the user's.</summary>
    public void Retire(IEnumerable<TruthFile> earlierFiles, List<TruthFile> newFiles)
    {
        var newFilesByName = newFiles.ToDictionary(file => file.Name);
        foreach (var file in earlierFiles)
        {
            var isRightAlready = newFilesByName.TryGetValue(file.Name, out var newFile) && newFile.IsIntactIn(folder);

            // A file of the user's may stay, unless a new one needs its place.
            if (!isRightAlready && !file.IsUsers && LiesInFolderItself(file.Name))
            {
                kept.Retire(PathOf(file.Name), file.Hash);
            }
        }
    }

    /// <summary>Files that are right already stay untouched, since other workers may be reading them.</summary>
    public void CopyFrom(string draftFolder, List<TruthFile> files)
    {
        // Setting a link aside takes away all the files behind it, so the ways are cleared before anything is copied.
        var missing = files.FindAll(file => !file.IsIntactIn(folder));
        foreach (var file in missing)
        {
            ClearWayTo(file.Name);
        }

        var scratchFolder = Path.GetDirectoryName(draftFolder);
        foreach (var file in files.Where(file => !Path.Exists(PathOf(file.Name))))
        {
            using var draft = File.OpenRead(Path.Combine(draftFolder, file.Name));
            AtomicFile.Write(PathOf(file.Name), draft.CopyTo, scratchFolder);
        }
    }

    private string PathOf(string name) => Path.Combine(folder, name);

    /// <summary>
    /// A name in the stamp, or a link among its folders, could lead to a file that is not the sequence's.
    /// </summary>
    private bool LiesInFolderItself(string name)
    {
        var realFolder = Paths.FollowLinks(folder);
        var path = Path.GetFullPath(name, realFolder);
        if (!File.Exists(path) || !Paths.IsInside(path, realFolder))
        {
            return false;
        }

        var parent = Path.GetDirectoryName(path)!;
        return Paths.FollowLinks(parent) == parent;
    }

    /// <summary>Sets aside what stands at a file's place, or any link or file in place of one of its folders.</summary>
    private void ClearWayTo(string name)
    {
        var path = folder;
        var steps = name.Split('/');
        foreach (var (index, step) in steps.Index())
        {
            path = Path.Combine(path, step);
            var isFolderOnTheWay = index < steps.Length - 1 && Directory.Exists(path) && !KeptFiles.IsLink(path);
            if (Path.Exists(path) && !isFolderOnTheWay)
            {
                kept.SetAside(path);
                return;
            }
        }
    }
}
