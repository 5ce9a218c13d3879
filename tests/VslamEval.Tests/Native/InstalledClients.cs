namespace VslamEval.Tests.Native;

/// <summary>
/// The C library installed to a prefix, and the programs of <c>tests/clients</c> built against it with CMake and pip,
/// as the manual tells a user to. It is shared by the tests of a collection, since compiling it takes a minute.
/// </summary>
public sealed class InstalledClients : IAsyncLifetime
{
    private static readonly string Sources = Path.Combine(Sandbox.Checkout, "tests/clients");

    public Sandbox Box { get; } = new();

    private string Python => Box["venv/bin/python"];

    public async Task InitializeAsync()
    {
        await Box.Command(Path.Combine(Sandbox.Checkout, "scripts/install-native"), "prefix").OutputAsync();

        var cppSources = Path.Combine(Sources, "cpp");
        await Box.Command("cmake", "-S", cppSources, "-B", "build", $"-DCMAKE_PREFIX_PATH={Box["prefix"]}")
            .OutputAsync();
        await Box.Command("cmake", "--build", "build").OutputAsync();

        var wheel = Directory.GetFiles(Box["prefix/share/vslameval"]).Single();
        await Box.Command(Peers.Python, "-m", "venv", "--system-site-packages", "venv").OutputAsync();
        await Box.Command(Python, "-m", "pip", "install", "--no-index", wheel).OutputAsync();

        // The odometry programs run on the first frames of the starter scene.
        await Box.Tool("init", ".").OutputAsync();
        await Box.Tool("render", "setup.xml", "--frames", "0:12").OutputAsync();
    }

    /// <summary>The words that start one of the Python clients.</summary>
    public string[] PythonClient(string script) => [Python, Path.Combine(Sources, "python", script)];

    public Task DisposeAsync()
    {
        Box.Dispose();
        return Task.CompletedTask;
    }
}

[CollectionDefinition(nameof(InstalledClients))]
public sealed class SharedInstallation : ICollectionFixture<InstalledClients>;
