namespace Sirocco.Testing;

/// <summary>The sources that these tests were built from.</summary>
internal static class Checkout
{
    public static string Root { get; } = Find();

    public static string PathOf(params string[] parts) => Path.Combine([Root, .. parts]);

    private static string Find()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Sirocco.slnx")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests run only inside a checkout.");
        }

        return folder.FullName;
    }
}
