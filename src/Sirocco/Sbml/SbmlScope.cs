using System.Text.RegularExpressions;
using System.Xml.Linq;
using Sirocco.Language;
using Sirocco.Symbolic;

namespace Sirocco.Sbml;

/// <summary>A model's ids: what each stands for, and its name in the model file.</summary>
internal sealed partial class SbmlScope
{
    private readonly SbmlDocument document;
    private readonly Dictionary<string, Quantity> globals = [];
    private readonly Dictionary<Expr, Quantity> bySymbol = [];
    private readonly Dictionary<string, (string Name, XElement Lambda)> functions = [];
    private readonly ILookup<string?, XElement> owners;
    private readonly HashSet<string> taken = [];

    public SbmlScope(SbmlDocument document)
    {
        this.document = document;
        owners = document.Model.Descendants()
            .Where(each => each.Name.LocalName is "compartment" or "species" or "parameter" or "localParameter" or "reaction" or "functionDefinition" or "speciesReference")
            .ToLookup(each => SbmlDocument.Text(each, "id"));
        Math = MathWith([]);
    }

    /// <summary>In the order in which they were declared.</summary>
    public List<Quantity> Quantities { get; } = [];

    /// <summary>Reads formulas of the global ids.</summary>
    public MathReader Math { get; }

    public Quantity? this[Expr symbol] => bySymbol.GetValueOrDefault(symbol);

    /// <summary>Reads formulas in which local parameters hide the global ids.</summary>
    public MathReader MathWith(Dictionary<string, Quantity> locals) =>
        new(document, id => (locals.GetValueOrDefault(id) ?? globals.GetValueOrDefault(id))?.Use(), Apply);

    public Quantity Declare(XElement element)
    {
        var id = IdOf(element);
        var quantity = Add(element, NameFor(id, element));
        return globals.TryAdd(id, quantity) ? quantity : document.Refuse(element, $"The id '{id}' is used twice.", quantity);
    }

    /// <summary>A local parameter keeps its id if nothing else has it, and otherwise takes its reaction's in front.</summary>
    public Quantity DeclareLocal(XElement element, XElement reaction) =>
        Add(element, owners[IdOf(element)].Count() == 1 ? NameFor(IdOf(element), element) : Fresh($"{IdOf(reaction)}_{IdOf(element)}"));

    /// <summary>The quantity that an attribute refers to; null, and refused, if there is none.</summary>
    public Quantity? Find(XElement element, string attribute) =>
        globals.GetValueOrDefault(SbmlDocument.Text(element, attribute) ?? "")
        ?? document.Refuse<Quantity?>(element, $"The {attribute} '{SbmlDocument.Text(element, attribute)}' of {SbmlDocument.Describe(element)} is not defined.", null);

    /// <summary>A name like this one that nothing else has.</summary>
    public string Fresh(string name)
    {
        while (owners.Contains(name) || Vocabulary.IsReserved(name) || !taken.Add(name))
        {
            name += "_";
        }

        return name;
    }

    /// <returns>The function definitions, each as a <c>let</c>.</returns>
    public List<string> DeclareFunctions()
    {
        foreach (var definition in document.Items(document.Model, "listOfFunctionDefinitions", "functionDefinition"))
        {
            if (MathReader.Formula(definition) is not { Name.LocalName: "lambda" } lambda || lambda.Elements().Count() != Arguments(lambda).Count + 1)
            {
                document.Refuse(definition, $"The {SbmlDocument.Describe(definition)} has no <lambda> with one body.");
            }
            else if (!functions.TryAdd(IdOf(definition), (NameFor(IdOf(definition), definition), lambda)))
            {
                document.Refuse(definition, $"The id '{IdOf(definition)}' is used twice.");
            }
        }

        return [.. functions.Values.Select(function => Let(function.Name, function.Lambda))];
    }

    private static List<string> Arguments(XElement lambda) => [.. lambda.Elements().Where(each => each.Name.LocalName == "bvar").Select(each => each.Value.Trim())];

    [GeneratedRegex(@"\A[A-Za-z_][A-Za-z0-9_]*\z")]
    private static partial Regex ValidId();

    private string Let(string name, XElement lambda)
    {
        var arguments = new OrderedDictionary<string, Expr>();
        foreach (var id in Arguments(lambda))
        {
            var own = !ValidId().IsMatch(id) ? document.Refuse(lambda, $"The argument '{id}' of '{name}' is not a valid SBML id.", "x")
                : Vocabulary.IsReserved(id) || functions.ContainsKey(id) ? Fresh(id)
                : id;
            arguments[id] = Symbol.Local(own);
        }

        var body = new MathReader(document, arguments.GetValueOrDefault, Apply).Read(lambda.Elements().Last());
        if (body.Uses(Dependence.Time))
        {
            document.Refuse(lambda, $"The function '{name}' uses the time without taking it as an argument, which is not supported.");
        }

        return $"let {name}{(arguments.Count == 0 ? "" : $"({string.Join(", ", arguments.Values)})")} = {body}";
    }

    private Expr? Apply(string id, Expr[] arguments) =>
        !functions.TryGetValue(id, out var function) || Arguments(function.Lambda).Count != arguments.Length ? null
        : arguments.Length == 0 ? Symbol.Local(function.Name)
        : new NamedCall(function.Name, [.. arguments]);

    private string IdOf(XElement element) => SbmlDocument.Text(element, "id") is { } id && ValidId().IsMatch(id)
        ? id
        : document.Refuse(element, $"The {SbmlDocument.Describe(element)} has no valid id.", "invalid");

    private string NameFor(string id, XElement element)
    {
        if (!Vocabulary.IsReserved(id))
        {
            return id;
        }

        var name = Fresh(id);
        if (element.Name.LocalName != "reaction")
        {
            document.Notes.Add($"The {SbmlDocument.Describe(element)} is named {name}, because '{id}' is a word of the language.");
        }

        return name;
    }

    private Quantity Add(XElement element, string name)
    {
        var quantity = new Quantity(element, Symbol.Parameter(name));
        Quantities.Add(bySymbol[quantity.Symbol] = quantity);
        return quantity;
    }
}
