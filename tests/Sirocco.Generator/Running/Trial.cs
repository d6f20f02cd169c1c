namespace Sirocco.Generator;

/// <summary>One seed's model, with its reference, its claims and its files: all that a check needs.</summary>
internal sealed class Trial
{
    private readonly LoadedTool tool;
    private readonly string folder;
    private readonly List<ModelFile> files = [];

    public Trial(long seed, LoadedTool tool, string folder)
    {
        this.tool = tool;
        this.folder = folder;
        Specimen = Specimen.Of(seed);
        Reference = new Reference(Model, seed);
        Claims = ClaimMaker.For(Reference, Chance(Purpose.Claims));
        File = Write("", Specimen.Spelling);
    }

    public Specimen Specimen { get; }

    public Epidemic Model => Specimen.Model;

    public Reference Reference { get; }

    public IReadOnlyList<Claim> Claims { get; }

    /// <summary>The model as it was first written.</summary>
    public ModelFile File { get; }

    public IReadOnlyList<ModelFile> Files => files;

    public Chance Chance(Purpose purpose) => new(Specimen.Seed, purpose);

    /// <summary>Writes the model and its claims in a given spelling.</summary>
    public ModelFile Write(string suffix, Spelling spelling)
    {
        var units = spelling.Units;
        var heading = FormattableString.Invariant(
            $"Seed {Specimen.Seed}: {Specimen.Traits}\n# Unit of time: {units.Days} d. Reference: {Reference.Fate}.");
        var text = new EpiWriter(Model, spelling).Text(heading, Claims.Select(claim => claim.Statement(units)));
        var path = Path.Combine(folder, $"{Specimen.Seed}{suffix}.epi");
        System.IO.File.WriteAllText(path, text);
        files.Add(new ModelFile(tool, path, spelling));
        return files[^1];
    }
}
