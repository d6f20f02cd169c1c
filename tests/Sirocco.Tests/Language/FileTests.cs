using System.Text;
using Sirocco.Language;

namespace Sirocco.Tests.Language;

public class FileTests
{
    private const string Clean = "title \"Kouyaté’s model\"\nparam µ = 2, σ0 = 3 # café\nstate S = µ²·σ0 – 1\n";

    [Theory]
    [InlineData(65001, true, "\n")]
    [InlineData(65001, false, "\r\n")]
    [InlineData(65001, false, "\r")]
    [InlineData(1200, true, "\r\n")]
    [InlineData(1200, false, "\r\n")]
    [InlineData(1201, true, "\n")]
    [InlineData(1201, false, "\n")]
    [InlineData(12000, true, "\n")]
    [InlineData(1252, false, "\r\n")]
    public void A_file_reads_the_same_however_it_was_saved(int codePage, bool hasMark, string lineEnd)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        var text = (codePage == 1252 ? Clean.Replace('σ', 's') : Clean).Replace("\n", lineEnd);
        var path = Path.Combine(Path.GetTempPath(), $"модель {Guid.NewGuid():N}.epi");
        File.WriteAllBytes(path, [.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes(text)]);
        try
        {
            var model = Model.Load(path);

            Assert.Equal(("Kouyaté’s model", 11), (model.Title, model["S"]));
            Assert.Equal(Path.GetFileNameWithoutExtension(path), model.Name);
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Fact]
    public void One_stray_byte_does_not_change_how_the_rest_is_read() =>
        Assert.Equal(11, Model.Parse(SourceDecoder.Decode([.. Encoding.UTF8.GetBytes(Clean + "# caf"), 0xE9], "m.epi"))["S"]);

    [Theory]
    [InlineData("state S = 1\0; S' = 0")]
    [InlineData("PK\u0003\u0004word/document.xml")]
    [InlineData("%PDF-1.7")]
    [InlineData("{\\rtf1 state S = 1}")]
    public void A_word_processors_file_is_named_as_not_plain_text(string start) =>
        Assert.Equal("E101", Assert.Throws<ModelTextException>(() => SourceDecoder.Decode(Encoding.ASCII.GetBytes(start), "m.epi")).Diagnostics[0].Code);

    [Theory]
    [InlineData("nzi2019", "Did you mean 'nzi-2019'?")]
    [InlineData("sis.epi", "Did you mean 'sis'?")]
    [InlineData("no/such/file.epi", "There is no file")]
    [InlineData(".", "is a folder")]
    public void A_model_that_is_not_there_gets_a_hint(string name, string hint) => Assert.Contains(hint, Assert.Throws<InputException>(() => Model.Load(name)).Message);

    [Fact]
    public void No_mutation_of_a_built_in_model_crashes_the_front_end()
    {
        string[] pieces =
        [
            "(", ")", "[", "]", ",", ":", ";", "=", "+=", "->", "^", "-", "*", "/", "'", "\"", "#", "\n", "0", "1e308", "0,5", " dt", " dW", "t", "(t - 1)", "(0)", " in ", " and ",
            " implies ", "let ", "param ", "S", "I", "σ²", "\uD835", "\u200B", "integral(u, 0, 1, ", "endemic(", "average(", "if(", "perturb beta by ", "≤", "∞",
        ];
        var sources = BuiltInModels.All.Select(model => model.Source).ToList();
        var random = new Random(1);
        var (accepted, refused) = (0, 0);
        for (var trial = 0; trial < 2000; trial++)
        {
            var text = sources[trial % sources.Count];
            for (var edits = random.Next(1, 4); edits > 0; edits--)
            {
                var (at, from) = (random.Next(text.Length - 12), random.Next(text.Length - 12));
                text = text.Remove(at, random.Next(2) * random.Next(6)).Insert(at, random.Next(3) == 0 ? text.Substring(from, random.Next(12)) : pieces[random.Next(pieces.Length)]);
            }

            try
            {
                Assert.NotEmpty(Model.Parse(text).Definition.Written.Value);
                accepted++;
            }
            catch (ModelTextException error)
            {
                var lines = text.Split('\n');
                Assert.All(error.Diagnostics, each => Assert.InRange(each.Column + each.Length, 2, lines[each.Line - 1].Length + 2));
                refused++;
            }
        }

        Assert.True(accepted > 100 && refused > 100);
    }

    [Fact]
    public void Every_model_in_the_manual_reads()
    {
        var examples = Texts.Page("language.md").Split("```epi\n").Skip(1).Select(block => block.Split("```")[0]).ToList();

        Assert.NotEmpty(examples);
        Assert.All(examples, example => Assert.Empty(Model.Parse(example).Definition.Warnings));
    }
}
