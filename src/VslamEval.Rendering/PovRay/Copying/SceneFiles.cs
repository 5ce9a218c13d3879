using VslamEval.Files;
using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.Scenes;
using VslamEval.Rendering.Setups;

namespace VslamEval.Rendering.PovRay.Copying;

/// <summary>
/// Finds the files that a scene needs, by the strings in its source, and copies them into one folder. POV-Ray then sees
/// the copy alone, so a frame cannot depend on a file that the fingerprint has missed.
/// </summary>
internal sealed class SceneFiles
{
    private const int MaxFiles = 20_000;

    private readonly Scene _scene;

    /// <summary>The folder of the scene's main file, at which all its relative names start.</summary>
    private readonly string _home;

    private readonly FileSearch _search;
    private readonly HashSet<(string Name, string? WordBefore)> _triedNames = [];
    private readonly DeclarationUses _declarationUses = new();

    /// <summary>
    /// Maps the path at which POV-Ray looks first, if started in the home folder, to the path at which the file is.
    /// The two differ for a file of a library, which the copy has at the first.
    /// </summary>
    private readonly SortedDictionary<string, string> _originalsByPath = new(StringComparer.Ordinal);

    /// <summary>The lowest folder that holds all folders through which the scene's names lead.</summary>
    private string _root;

    public SceneFiles(Scene scene, IEnumerable<string> standardLibraries)
    {
        var mainFile = Path.GetFullPath(scene.File);
        var libraries = scene.Libraries.Concat(standardLibraries).Select(Path.GetFullPath);
        _scene = scene;
        _home = Paths.FollowLinks(Path.GetDirectoryName(mainFile)!);
        _root = _home;
        _search = new FileSearch([_home, .. libraries]);
        if (SceneText.Read(scene.File) is null)
        {
            throw new Place(scene.File).Error("this is no POV-Ray source. Name a .pov file as the scene.");
        }

        Add(Path.Combine(_home, Path.GetFileName(mainFile)), scene.File);
        foreach (var declaration in scene.Declarations)
        {
            if (declaration.File is { } file)
            {
                Add(PathOfDeclaredFile(declaration), file);
            }
        }

        foreach (var declaration in scene.Declarations)
        {
            _declarationUses.Check(declaration);
        }
    }

    /// <summary>
    /// Takes in the files of any kind that a name may mean, with all that they name. This is for a name that the parse
    /// has missed. Returns whether any file is new.
    /// </summary>
    public bool Include(string name)
    {
        if (!FileNameStrings.IsPlausible(name))
        {
            return false;
        }

        var countBefore = _originalsByPath.Count;
        AddAll(_search.OfAnyKind(name));
        return _originalsByPath.Count > countBefore;
    }

    /// <summary>Copies the files as they lie to each other, with absolute names in the source made relative.</summary>
    public SceneCopy CopyTo(string folder)
    {
        string InCopy(string path) => Path.Combine(folder, Path.GetRelativePath(_root, path));

        Declaration DeclarationInCopy(Declaration declaration) =>
            declaration.File is null
                ? declaration
                : declaration with
                {
                    File = InCopy(PathOfDeclaredFile(declaration)),
                };

        foreach (var (path, original) in _originalsByPath)
        {
            CopyFile(original, InCopy(path));
        }

        var scene = _scene with
        {
            File = InCopy(Path.Combine(_home, Path.GetFileName(_scene.File))),
            Declarations = _scene.Declarations.Select(DeclarationInCopy).ToList(),
            Libraries = [],
        };
        var originals = _originalsByPath.ToDictionary(entry => InCopy(entry.Key), entry => entry.Value);
        return new SceneCopy(scene, folder, originals);
    }

    private void AddAll(IEnumerable<FoundFile> files)
    {
        foreach (var (name, original) in files)
        {
            WidenRootFor(name);
            Add(Path.GetFullPath(name, _home), original);
        }
    }

    private void CopyFile(string original, string target)
    {
        if (SceneText.Read(original) is { } source)
        {
            MakeNamesRelative(source);
            source.Save(target);
            return;
        }

        // File.Copy would keep a read-only mode, and the copy could then not be replaced.
        Paths.CreateParent(target);
        using var from = TextFile.OpenBytes(original);
        using var to = File.Create(target);
        from.CopyTo(to);
    }

    private void MakeNamesRelative(SceneText source)
    {
        foreach (var (literal, name, patternEnding) in FileNameStrings.In(source))
        {
            if (patternEnding is not null || !FileNameStrings.IsRealAbsolute(name))
            {
                continue;
            }

            // The folder of a file at the root is the first slash itself.
            var folderLength = Math.Max(1, name.LastIndexOf('/'));
            var relativeFolder = Paths.Relative(_home, name[..folderLength]);
            var fileName = name[folderLength..].TrimStart('/');
            source.Replace(literal.Start, literal.End, $"\"{relativeFolder}/{fileName}\"");
        }
    }

    /// <summary>POV-Ray can open only ASCII names, so a declared file is named after its declaration.</summary>
    private string PathOfDeclaredFile(Declaration declaration)
    {
        var extension = Path.GetExtension(declaration.File!).ToLowerInvariant();
        var safeCharacters = extension.Where(character => character == '.' || char.IsAsciiLetterOrDigit(character));
        return Path.Combine(_home, $"declared-{declaration.Name}{string.Concat(safeCharacters)}");
    }

    /// <summary>Takes in one file and, if it is source, all the files that it names.</summary>
    private void Add(string path, string original)
    {
        if (!_originalsByPath.TryAdd(path, original))
        {
            return;
        }

        if (_originalsByPath.Count > MaxFiles)
        {
            throw new Place(_scene.File).Error(
                $"the scene names more than {MaxFiles} files, which is the limit. Join some of them."
            );
        }

        if (SceneText.Read(original) is not { } source)
        {
            return;
        }

        if (_scene.Declarations.Count > 0)
        {
            _declarationUses.Add(source);
        }

        foreach (var found in FileNameStrings.In(source))
        {
            Follow(found);
        }
    }

    private void Follow(FileNameString found)
    {
        if (!FileNameStrings.IsPlausible(found.Name))
        {
            return;
        }

        // This may be a folder alone, to which the scene appends names that only its parse will show.
        if (FileNameStrings.IsRealAbsolute(found.Name))
        {
            WidenRootFor(found.Name);
        }

        var names = found.PatternEnding is { } ending ? NamesMatching(found.Name, ending) : [found.Name];
        foreach (var name in names)
        {
            if (FileNameStrings.IsPlausible(name) && _triedNames.Add((name, found.WordBefore)))
            {
                AddAll(_search.ForString(name, found.WordBefore));
            }
        }
    }

    /// <summary>The names of all files that start with a name, which may lead into a folder, and end so.</summary>
    private List<string> NamesMatching(string start, string ending)
    {
        var folderPart = start[..(start.LastIndexOf('/') + 1)];
        var folder = Path.Combine(_home, folderPart);
        if (!Directory.Exists(folder))
        {
            return [];
        }

        var files = Directory.GetFiles(folder, $"{start[folderPart.Length..]}*{ending}");
        var wanted = files.Where(file => !KeptFiles.IsSetAside(file));
        return wanted.Select(file => folderPart + Path.GetFileName(file)).ToList();
    }

    /// <summary>Moves the root up until the name, with each of its steps such as "..", stays inside the copy.</summary>
    private void WidenRootFor(string name)
    {
        var steps = Path.IsPathRooted(name) ? [Path.GetDirectoryName(name)!] : name.Split('/')[..^1];
        var folder = _home;
        foreach (var step in steps)
        {
            folder = Path.GetFullPath(Path.Combine(folder, step));
            while (!Paths.IsInside(folder, _root))
            {
                _root = Path.GetDirectoryName(_root)!;
            }
        }
    }
}
