using System.Text;
using VslamEval.Rendering.PovRay.Language;

namespace VslamEval.Rendering.PovRay.Rewriting;

/// <summary>Finds the declared names that hold a <c>no_image</c> object, also by way of other names.</summary>
internal static class HiddenNames
{
    public const string Flag = "no_image";

    public static HashSet<string> Find(IReadOnlyCollection<string> files)
    {
        // Most scenes never use the flag, and a search of their bytes is much quicker than a walk.
        if (!files.Any(MentionsFlag))
        {
            return [];
        }

        var sources = files.Select(SceneText.Read).OfType<SceneText>();
        var holdings = sources.SelectMany(HoldingsIn).Distinct();
        var holdersByContent = holdings.ToLookup(holding => holding.Content, holding => holding.Holder);

        // This is a breadth-first search from the flag to what holds it, and on to what holds those.
        HashSet<string> reached = [Flag];
        var pending = new Queue<string>(reached);
        while (pending.TryDequeue(out var content))
        {
            foreach (var holder in holdersByContent[content])
            {
                if (reached.Add(holder))
                {
                    pending.Enqueue(holder);
                }
            }
        }

        reached.Remove(Flag);
        return reached;
    }

    private static bool MentionsFlag(string file) =>
        File.ReadAllBytes(file).AsSpan().IndexOf(Encoding.ASCII.GetBytes(Flag)) >= 0;

    /// <summary>For each declared block, the names that it places by <c>object</c>, and any flag in it.</summary>
    private static IEnumerable<Holding> HoldingsIn(SceneText source)
    {
        var openDeclarations = new Stack<OpenDeclaration>();
        var thirdLast = "";
        var secondLast = "";
        var last = "";
        foreach (var token in SceneWalker.Walk(source))
        {
            var depth = token.OpenBlocks.Count;
            if (token.Text == "{" && thirdLast is "declare" or "local")
            {
                // The tokens so far were those of "#declare Name = keyword {".
                openDeclarations.Push(new OpenDeclaration(Name: secondLast, depth));
            }
            else if (openDeclarations.TryPeek(out var declaration))
            {
                var isPlacedName = secondLast == "object" && last == "{";
                if (token.Text == "}" && depth <= declaration.Depth)
                {
                    openDeclarations.Pop();
                }
                else if (isPlacedName || IsEffectiveFlag(source, token))
                {
                    yield return new Holding(declaration.Name, token.Text);
                }
            }

            thirdLast = secondLast;
            secondLast = last;
            last = token.Text;
        }
    }

    private static bool IsEffectiveFlag(SceneText source, SceneToken token) =>
        token.Text == Flag && !ObjectFlags.IsOff(source, token) && ObjectGatherer.HidesItsObject(token);

    /// <summary>A declared name, and another name or the flag that stands in its block.</summary>
    private readonly record struct Holding(string Holder, string Content);

    /// <summary>A declaration whose block has not closed yet, and how many blocks are open around it.</summary>
    private readonly record struct OpenDeclaration(string Name, int Depth);
}
