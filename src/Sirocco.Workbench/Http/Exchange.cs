using System.Net;
using System.Text;

namespace Sirocco.Workbench;

/// <summary>One request and its answer, which is a file, or lines of JSON that are sent as they are ready.</summary>
internal sealed class Exchange : IDisposable
{
    // Scripts and styles come only from the server, and only one function of the page may turn text into markup.
    private const string Policy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self' data:; font-src data:; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types server";

    private readonly HttpListenerResponse response;
    private readonly Lock writing = new();
    private bool hasBegun;

    public Exchange(HttpListenerContext context)
    {
        (Request, response) = (context.Request, context.Response);
        response.Headers["Content-Security-Policy"] = Policy;
        response.Headers["X-Content-Type-Options"] = "nosniff";
        response.Headers["Referrer-Policy"] = "no-referrer";
        response.Headers["Cross-Origin-Resource-Policy"] = "same-origin";
        response.Headers["Cache-Control"] = "no-store";

        // On a connection that is used again, a short line waits 40 ms for a delayed acknowledgement.
        response.KeepAlive = false;
    }

    public HttpListenerRequest Request { get; }

    /// <exception cref="Refusal">The body is past the limit. No more of it than that is read.</exception>
    public byte[] ReadBody()
    {
        using var body = new MemoryStream();
        var buffer = new byte[16_384];
        for (int count; IsSmall() && (count = Request.InputStream.Read(buffer)) > 0;)
        {
            body.Write(buffer, 0, count);
        }

        return IsSmall() ? body.ToArray() : throw new Refusal(HttpStatusCode.RequestEntityTooLarge, $"The request is larger than the limit of {Numbers.Count(PageLimits.RequestBytes)} bytes.");

        bool IsSmall() => Math.Max(Request.ContentLength64, body.Length) <= PageLimits.RequestBytes;
    }

    public void SendFile(string type, byte[] bytes, HttpStatusCode status = HttpStatusCode.OK) => Write(bytes, () =>
        (response.StatusCode, response.ContentType, response.ContentLength64) = ((int)status, type, bytes.Length));

    public void Redirect(string path) => response.Redirect(path);

    /// <returns>False if nobody is listening any more.</returns>
    public bool SendLine(JsonObject message) => Write(Encoding.UTF8.GetBytes(Json.Text(message, indented: false) + "\n"), () =>
        (response.ContentType, response.SendChunked) = ("application/x-ndjson", true));

    /// <summary>Answers with the status and the message, or with a last line if the answer has begun.</summary>
    public void Fail(HttpStatusCode status, string message)
    {
        lock (writing)
        {
            if (hasBegun)
            {
                SendLine(new JsonObject { ["error"] = message, ["status"] = (int)status });
            }
            else
            {
                SendFile("text/plain; charset=utf-8", Encoding.UTF8.GetBytes(message), status);
            }
        }
    }

    public void Dispose() => Attempt(response.Close);

    private static bool Attempt(Action send)
    {
        try
        {
            send();
            return true;
        }
        catch (Exception error) when (error is HttpListenerException or IOException or InvalidOperationException)
        {
            return false;
        }
    }

    private bool Write(byte[] bytes, Action begin) => Attempt(() =>
    {
        lock (writing)
        {
            if (!hasBegun)
            {
                hasBegun = true;
                begin();
            }

            response.OutputStream.Write(bytes);
        }
    });
}
