using System.Net;
using System.Security.Cryptography;
using System.Text;

namespace Sirocco.Workbench;

/// <summary>Lets in only the page that this launch served: no other machine, web site or local user.</summary>
internal sealed class Guard(int port)
{
    private const int TokenLength = 32;

    private bool isTicketUsed;

    /// <summary>The first part of every path. A cookie would be sent to every other port of this machine too.</summary>
    public string Token { get; } = RandomNumberGenerator.GetHexString(TokenLength, lowercase: true);

    /// <summary>Leads to the token, once. The browser is started with it, since other users can read a command line.</summary>
    public string Ticket { get; } = RandomNumberGenerator.GetHexString(TokenLength, lowercase: true);

    /// <returns>The path after the token, such as <c>/api/view</c>.</returns>
    /// <exception cref="Refusal">The request does not come from the page.</exception>
    public string Admit(HttpListenerRequest request)
    {
        var host = request.Headers["Host"];
        Require(IPAddress.IsLoopback(request.RemoteEndPoint.Address), "Sirocco serves only the machine that it runs on.");

        // A foreign name that resolves to this machine would make a web site same-origin with the page.
        Require(host == Authority("127.0.0.1") || host == Authority("localhost"), $"Sirocco answers only to 127.0.0.1:{port}.");
        Require(request.Headers["Origin"] is not { } origin || origin == $"http://{host}", "Sirocco does not answer other web sites.");

        var path = (request.RawUrl ?? "").Split('?')[0];
        var given = path.Split('/') is ["", var first, ..] ? first : "";
        if (IsSame(given, Ticket) && !Interlocked.Exchange(ref isTicketUsed, true))
        {
            return "";
        }

        Require(IsSame(given, Token), "This address lacks the token of the running server. Open the address that 'sirocco serve' printed; your text will be there.");
        return path[(TokenLength + 1)..];
    }

    private static bool IsSame(string given, string secret) => CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given), Encoding.UTF8.GetBytes(secret));

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new Refusal(HttpStatusCode.Forbidden, otherwise);
        }
    }

    private string Authority(string name) => port == 80 ? name : $"{name}:{port}";
}
