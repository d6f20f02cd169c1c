using Sirocco.Models;

namespace Sirocco.Reporting;

internal static class MethodNames
{
    /// <summary>The method that <c>--method</c> names.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public static Method Parse(string name) => Enum.GetValues<Method>().Cast<Method?>().FirstOrDefault(each => each!.Value.Name() == name)
        ?? throw new InputException($"There is no method '{name}'. {Spelling.Hint(name, [.. Enum.GetValues<Method>().Select(each => each.Name())])}");
}
