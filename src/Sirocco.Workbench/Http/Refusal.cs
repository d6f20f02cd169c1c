using System.Net;

namespace Sirocco.Workbench;

/// <summary>A request that is not served, with the status that says why.</summary>
internal sealed class Refusal(HttpStatusCode status, string message) : Exception(message)
{
    public HttpStatusCode Status => status;

    public static Refusal Malformed(string problem) => new(HttpStatusCode.BadRequest, $"The request is malformed: {problem}.");
}
