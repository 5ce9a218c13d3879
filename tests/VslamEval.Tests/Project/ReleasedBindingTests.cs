using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using VslamEval.Native.Exports;

namespace VslamEval.Tests.Project;

/// <summary>
/// A C, C++ or Python program written against a release keeps working. These tests read the bindings' sources, so they
/// need no compiler; the C# API is held by the analyzer of <c>PublicAPI.Shipped.txt</c>.
/// </summary>
public sealed partial class ReleasedBindingTests
{
    private static readonly string NativeFolder = Path.Combine(Sandbox.Checkout, "src/VslamEval.Native");

    [Fact]
    public void The_C_header_keeps_every_released_function_struct_and_constant()
    {
        var header = CompactSourceOf("include/vslameval.h");

        Assert.All(Released.Lines("c.txt"), declaration => Assert.Contains(Compact(declaration), header));
    }

    [Fact]
    public void The_C_library_exports_every_released_function()
    {
        var released = Released
            .Lines("c.txt")
            .SelectMany(line => FunctionName().Matches(line))
            .Select(name => name.Value)
            .ToList();
        var exported = typeof(Boundary)
            .Assembly.GetTypes()
            .SelectMany(type => type.GetMethods())
            .Select(method => method.GetCustomAttribute<UnmanagedCallersOnlyAttribute>()?.EntryPoint);

        Assert.Contains("vslameval_reader_open", released);
        Assert.Empty(released.Except(exported));
    }

    [Fact]
    public void The_CPlusPlus_header_keeps_every_released_declaration()
    {
        var header = CompactSourceOf("include/vslameval.hpp");

        Assert.All(Released.Lines("cpp.txt"), declaration => Assert.Contains(Compact(declaration), header));
    }

    [Fact]
    public void The_Python_package_keeps_every_released_name_and_parameter()
    {
        var package = Path.Combine(NativeFolder, "python/vslameval");
        var source = string.Join('\n', Directory.GetFiles(package, "*.py").Select(File.ReadAllText));
        var exports = ExportList().Match(source).Value;

        // A line is a class, and then either an attribute or the head of a method.
        foreach (var line in Released.Lines("python.txt"))
        {
            var classAndMember = line.Split(' ', 2);
            var className = classAndMember[0];
            var body = Regex.Match(
                source,
                $@"^class {className}\b.*?(?=^\S|\z)",
                RegexOptions.Multiline | RegexOptions.Singleline
            );

            Assert.Contains($"\"{className}\"", exports);
            Assert.True(body.Success, $"The class {className} is gone.");
            Assert.True(classAndMember.Length == 1 || Declares(body.Value, classAndMember[1]), $"This is gone: {line}");
        }
    }

    private static bool Declares(string classBody, string member)
    {
        if (!member.StartsWith("def ", StringComparison.Ordinal))
        {
            // An attribute is a field of a dataclass, or is assigned in the constructor.
            return Regex.IsMatch(classBody, $@"(?m)(^    |self\.){member}(:| =)");
        }

        // A method may gain parameters at the end of its list.
        var head = Compact(member).TrimEnd(')');
        return Regex.IsMatch(Compact(classBody), Regex.Escape(head) + "[,)]");
    }

    private static string CompactSourceOf(string header)
    {
        var source = File.ReadAllText(Path.Combine(NativeFolder, header));
        return Compact(Comment().Replace(source, ""));
    }

    /// <summary>Drops all white space, so that the layout of a declaration does not matter.</summary>
    private static string Compact(string code) => string.Concat(code.Where(letter => !char.IsWhiteSpace(letter)));

    [GeneratedRegex(@"/\*.*?\*/|//[^\n]*", RegexOptions.Singleline)]
    private static partial Regex Comment();

    [GeneratedRegex(@"vslameval_\w+(?=\()")]
    private static partial Regex FunctionName();

    [GeneratedRegex(@"__all__ = \[[^\]]*\]")]
    private static partial Regex ExportList();
}
