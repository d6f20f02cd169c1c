using System.Net;
using System.Net.Sockets;

namespace Sirocco.Workbench;

/// <summary>Opens a port on the loopback interface, and on no other.</summary>
internal static class Listeners
{
    /// <summary>A browser keeps the user's drafts by port, so every launch tries the same one first.</summary>
    public const int DefaultPort = 24680;

    private const int Tries = 20;

    /// <param name="asked">Null for the default port or the first free one after it; 0 for any that is free.</param>
    /// <exception cref="InputException">The port is taken.</exception>
    public static (HttpListener Listener, int Port) Open(int? asked)
    {
        var ports = asked switch
        {
            null => Enumerable.Range(DefaultPort, Tries),
            0 => Enumerable.Range(0, Tries).Select(_ => FreePort()),
            _ => [asked.Value],
        };
        var (hosts, problem) = (Hosts(), "");
        foreach (var port in ports)
        {
            var listener = new HttpListener();
            try
            {
                hosts.ForEach(host => listener.Prefixes.Add($"http://{host}:{port}/"));
                listener.Start();
                return (listener, port);
            }
            catch (HttpListenerException error)
            {
                problem = error.Message;
                listener.Abort();
            }
        }

        throw new InputException($"Cannot listen on port {asked ?? DefaultPort}: {problem.TrimEnd('.')}. Choose another with --port.");
    }

    // The listener binds whatever address a name has.
    private static List<string> Hosts()
    {
        try
        {
            return Dns.GetHostAddresses("localhost").All(IPAddress.IsLoopback) ? ["127.0.0.1", "localhost"] : ["127.0.0.1"];
        }
        catch (SocketException)
        {
            return ["127.0.0.1"];
        }
    }

    private static int FreePort()
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }
}
