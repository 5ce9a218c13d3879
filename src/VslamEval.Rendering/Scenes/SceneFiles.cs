using System.Text.RegularExpressions;

namespace VslamEval.Rendering;

/// <summary>
/// Finds the files that a scene needs, by the strings in its source, and copies them to one folder.
/// POV-Ray then sees the copy alone, so a frame cannot depend on a file that the fingerprint has missed.
/// </summary>
internal sealed partial class SceneFiles
{
    private const int MaxFiles = 20_000;

    // What POV-Ray appends to a name that it does not find as written.
    private static readonly string[] Endings =
    [
        "",
        ".inc",
        ".pov",
        ".png",
        ".jpg",
        ".jpeg",
        ".tga",
        ".gif",
        ".tif",
        ".ppm",
        ".pgm",
        ".hdr",
        ".exr",
        ".ttf",
        ".df3",
    ];

    private readonly Scene _scene;
    private readonly string _home;
    private readonly string[] _libraries;
    private readonly HashSet<string> _tried = [];

    // Each word of the scene, with the word before it.
    private readonly HashSet<(string Before, string Word)> _words = [];

    // From where POV-Ray, started in the scene's folder, looks first to where the file is: they differ for library files.
    private readonly SortedDictionary<string, string> _files = new(StringComparer.Ordinal);

    // The lowest folder that holds every path the scene walks.
    private string _root;

    public SceneFiles(Scene scene, IEnumerable<string> standardLibraries)
    {
        var main = Path.GetFullPath(scene.File);
        _scene = scene;
        _root = _home = Paths.Real(Path.GetDirectoryName(main)!);
        _libraries = [.. scene.Libraries.Concat(standardLibraries).Select(Path.GetFullPath)];
        if (SceneText.Read(scene.File) is null)
        {
            throw new Place(scene.File).Error("this is no POV-Ray source. Name a .pov file as the scene.");
        }

        Add(Path.Combine(_home, Path.GetFileName(main)), scene.File);
        foreach (var declaration in scene.Declarations.Where(declaration => declaration.File is not null))
        {
            Add(DeclaredFile(declaration), declaration.File!);
        }

        foreach (var declaration in scene.Declarations)
        {
            CheckUse(declaration);
        }
    }

    /// <summary>Takes in the files that a name may mean, and says whether any is new.</summary>
    public bool Include(string name)
    {
        var count = _files.Count;
        if (IsPlausible(name) && _tried.Add(name))
        {
            foreach (var candidate in Endings.Select(ending => name + ending))
            {
                if (
                    _libraries
                        .Prepend(_home)
                        .Select(folder => Path.GetFullPath(candidate, folder))
                        .FirstOrDefault(File.Exists) is
                    { } found
                )
                {
                    Reach(candidate);
                    Add(Path.GetFullPath(candidate, _home), found);
                }
            }
        }

        return _files.Count > count;
    }

    /// <summary>Copies the files as they stand to each other, with absolute names in the source made relative.</summary>
    public SceneCopy CopyTo(string folder)
    {
        string Target(string path) => Path.Combine(folder, Path.GetRelativePath(_root, path));
        foreach (var (path, original) in _files)
        {
            if (SceneText.Read(original) is { } source)
            {
                foreach (var (token, name) in Names(source).Where(found => IsRealAbsolute(found.Name)))
                {
                    var slash = Math.Max(1, name.LastIndexOf('/'));
                    source.Replace(
                        token.Start,
                        token.End,
                        $"\"{Paths.Relative(_home, name[..slash])}/{name[slash..].TrimStart('/')}\""
                    );
                }

                source.Save(Target(path));
            }
            else
            {
                // By stream, so that the copy of a read-only file can be replaced later.
                Paths.CreateParent(Target(path));
                using var from = TextFile.OpenBytes(original);
                using var to = File.Create(Target(path));
                from.CopyTo(to);
            }
        }

        var scene = _scene with
        {
            File = Target(Path.Combine(_home, Path.GetFileName(_scene.File))),
            Declarations =
            [
                .. _scene.Declarations.Select(declaration =>
                    declaration.File is null
                        ? declaration
                        : declaration with
                        {
                            File = Target(DeclaredFile(declaration)),
                        }
                ),
            ],
            Libraries = [],
        };
        return new(scene, folder, _files.ToDictionary(file => Target(file.Key), file => file.Value));
    }

    /// <summary>The strings that may be or begin a file name, and for <c>concat("wall", ..., ".png")</c> the pattern too.</summary>
    private static IEnumerable<(Token Token, string Name, string? Ending)> Candidates(SceneText source)
    {
        var calls = new Stack<(bool IsConcat, Token? First)>();
        Token previous = default;
        foreach (var token in source.Tokens())
        {
            if (
                token.Kind == TokenKind.String
                && !(token.Before == ',' && calls.TryPeek(out var outer) && outer.IsConcat)
            )
            {
                if (token.Before == '(' && calls.TryPop(out var call))
                {
                    calls.Push(call with { First = token });
                }

                yield return (token, source.Content(token), null);
            }
            else if (source.Text[token.Start] == '(')
            {
                calls.Push((source[previous] == "concat", null));
            }
            else if (
                source.Text[token.Start] == ')'
                && calls.TryPop(out var call)
                && call is (true, { } first)
                && token.Before == '"'
                && previous != first
                && FileEnding().IsMatch(source.Content(previous))
            )
            {
                yield return (first, source.Content(first), source.Content(previous));
            }

            previous = token;
        }
    }

    private static IEnumerable<(Token Token, string Name)> Names(SceneText source) =>
        Candidates(source)
            .Where(candidate => candidate.Ending is null)
            .Select(candidate => (candidate.Token, candidate.Name));

    private static bool IsPlausible(string name) => name.Length is > 0 and < 1000 && !name.Any(char.IsControl);

    // "/" and "/wood.png" are more often pieces of a name than places at the root.
    private static bool IsRealAbsolute(string name) =>
        IsPlausible(name)
        && name.StartsWith('/')
        && (File.Exists(name) || (name.LastIndexOf('/') is > 0 and var slash && Directory.Exists(name[..slash])));

    // POV-Ray cannot open a name with other than ASCII letters, so a declared file goes by the declaration's.
    private string DeclaredFile(Declaration declaration) =>
        Path.Combine(
            _home,
            $"declared-{declaration.Name}{string.Concat(Path.GetExtension(declaration.File!).ToLowerInvariant().Where(c => c == '.' || char.IsAsciiLetterOrDigit(c)))}"
        );

    // A declaration that the scene ignores would give a sweep over it the same sequence every time.
    private void CheckUse(Declaration declaration)
    {
        var uses = _words.Where(use => use.Word == declaration.Name).Select(use => use.Before).ToList();
        if (uses.Count == 0)
        {
            var hint = Spelling.DidYouMean(
                declaration.Name,
                _words.Select(use => use.Word).Where(word => char.IsUpper(word[0]))
            );
            throw declaration.Place.Error(
                $"the scene never uses \"{declaration.Name}\".{hint} Declare only what it reads."
            );
        }

        if (uses.Contains("declare") && !uses.Exists(before => before is "ifndef" or "ifdef" or "defined"))
        {
            throw declaration.Place.Error(
                $"the scene declares \"{declaration.Name}\" itself, which would replace this value. Put its declaration inside #ifndef ({declaration.Name}) ... #end."
            );
        }
    }

    private void Add(string path, string original)
    {
        if (!_files.TryAdd(path, original))
        {
            return;
        }

        if (_files.Count > MaxFiles)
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
            _words.UnionWith(source.Words().Prepend("").Zip(source.Words()));
        }

        foreach (var (_, name, ending) in Candidates(source).Where(candidate => IsPlausible(candidate.Name)))
        {
            if (IsRealAbsolute(name))
            {
                Reach(name);
            }

            var folder = name[..(name.LastIndexOf('/') + 1)];
            var names =
                ending is null ? [name]
                : !Directory.Exists(Path.Combine(_home, folder)) ? []
                : Directory
                    .GetFiles(Path.Combine(_home, folder), $"{name[folder.Length..]}*{ending}")
                    .Select(file => folder + Path.GetFileName(file));
            foreach (var match in names)
            {
                Include(match);
            }
        }
    }

    private void Reach(string name)
    {
        var walked = Path.IsPathRooted(name) ? [Path.GetDirectoryName(name)!] : name.Split('/')[..^1];
        var folder = _home;
        foreach (var part in walked)
        {
            folder = Path.GetFullPath(Path.Combine(folder, part));
            while (!Paths.IsInside(folder, _root))
            {
                _root = Path.GetDirectoryName(_root)!;
            }
        }
    }

    [GeneratedRegex(@"\A[\w-]*\.[A-Za-z]\w{1,3}\z")]
    private static partial Regex FileEnding();
}
