namespace Sirocco.Language;

/// <summary>A model file that comes with the library.</summary>
internal sealed record BuiltInModel(string Name, string Source)
{
    /// <summary>Found without checking the model, so that listing them all is quick.</summary>
    public string Title
    {
        get
        {
            var line = Source.Split('\n').First(each => each.StartsWith("title ", StringComparison.Ordinal));
            return Lexer.Read(new SourceText(Name, line))[1].Text;
        }
    }
}

/// <summary>The catalogue of built-in models.</summary>
internal static class BuiltInModels
{
    private const string Folder = "models/";
    private const string Extension = ".epi";

    /// <summary>In alphabetical order.</summary>
    public static ImmutableArray<string> Names =>
    [
        .. typeof(BuiltInModels).Assembly.GetManifestResourceNames()
            .Where(resource => resource.StartsWith(Folder, StringComparison.Ordinal))
            .Select(resource => resource[Folder.Length..^Extension.Length])
            .Order(StringComparer.Ordinal),
    ];

    public static IEnumerable<BuiltInModel> All => Names.Select(Find).OfType<BuiltInModel>();

    public static BuiltInModel? Find(string name)
    {
        using var stream = typeof(BuiltInModels).Assembly.GetManifestResourceStream(Folder + name + Extension);
        return stream is null ? null : new BuiltInModel(name, SourceDecoder.Read(stream, name));
    }
}
