using System.Globalization;
using System.Text;
using System.Xml.Linq;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Sirocco.Cli.Tests.Workbench;

[Collection(nameof(InChromium))]
public sealed class PageTests(Chromium chromium)
{
    [Fact]
    public async Task Edit_see_an_error_mend_it_flip_the_verdict_and_download_the_figure()
    {
        await using var visit = await Visit.Prepare(chromium);
        await visit.Serve("nzi-2019", "--scenario", "fig2");
        await visit.Settled();
        var figure = await visit["#figure"].InnerHTMLAsync();

        await visit.TypeOver("eta*R", "etta*R");
        await Expect(visit["#backdrop .fault"]).ToHaveTextAsync("etta");
        await Expect(visit["#problems"]).ToContainTextAsync("'eta'");
        await Expect(visit["#stale"]).ToBeVisibleAsync();
        await Expect(visit["#copy"]).ToBeDisabledAsync();
        await Expect(visit["#figure svg"]).ToBeVisibleAsync();

        await visit.Page.Keyboard.PressAsync("F8");
        await visit.Page.Keyboard.TypeAsync("eta");
        await Expect(visit["#health"]).ToHaveTextAsync("No errors");
        await Expect(visit["#stale"]).ToBeHiddenAsync();
        await Expect(visit["#headline"]).ToHaveTextAsync("The disease persists.");

        // With S at rest the rate is 0.2168 - 2450 sigma4^2, which is zero at 0.0094; its fluctuation moves that by 1e-6.
        await visit.Enter(visit.Box("sigma4"), "0.009");
        await visit.Settled();
        for (var presses = 0; presses < 20 && await visit["#verdict"].GetAttributeAsync("data-verdict") == "persistent"; presses++)
        {
            await visit.Slider("sigma4").PressAsync("ArrowRight");
            await visit.Settled();
        }

        await Expect(visit["#headline"]).ToHaveTextAsync("The disease dies out.");
        await Expect(visit.Box("sigma4")).ToHaveValueAsync("0.0095");
        await Expect(visit["#r0"]).ToHaveTextAsync("1.186");
        Assert.NotEqual(figure, await visit["#figure"].InnerHTMLAsync());

        var (name, bytes) = await visit.Download(".svg");
        Assert.Equal("nzi-2019-paths.svg", name);
        Assert.Contains("--set sigma4=0.0095", XDocument.Load(new MemoryStream(bytes)).Root!.Value);
        Assert.StartsWith("%PDF", Encoding.ASCII.GetString((await visit.Download(".pdf")).Bytes));
        Assert.Contains("noise-free", Encoding.UTF8.GetString((await visit.Download(".csv")).Bytes));
    }

    [Fact]
    public async Task The_gallery_opens_a_scenario_and_a_click_on_the_map_goes_there()
    {
        await using var visit = await Visit.Prepare(chromium);
        await visit.Serve("sir");
        await visit.Settled();
        await visit["[name=time]"].FillAsync("-1");
        await visit.Page.Keyboard.PressAsync("Control+k");
        await visit.Button("sis, scenario strong_noise").ClickAsync();
        await Expect(visit["[name=time]"]).ToHaveValueAsync("");
        await Expect(visit["#invasion"]).ToHaveTextAsync("-1.125");

        await visit.Show("map");
        await visit["[name=across]"].SelectOptionAsync("beta");
        await visit.Settled();
        await visit["[name=up]"].SelectOptionAsync("sigma");
        await visit.Settled();
        var area = (await visit[".map-area"].BoundingBoxAsync())!;
        await visit.Page.Mouse.ClickAsync(area.X + (0.75f * area.Width), area.Y + (0.5f * area.Height));
        await Expect(visit["#headline"]).ToHaveTextAsync("The disease persists.");
        await visit.Settled();

        var (beta, sigma) = (Number(await visit.Box("beta").InputValueAsync()), Number(await visit.Box("sigma").InputValueAsync()));
        Assert.Equal(0.775, beta, 0.005);
        Assert.Equal(0.03, sigma, 0.0005);
        Assert.Equal((100 * beta) - 45 - (sigma * sigma * 100 * 100 / 2), Number(await visit["#invasion"].InnerTextAsync()), 0.006);

        await visit.Page.Keyboard.PressAsync("ArrowLeft");
        Assert.Equal(beta - 0.018, Number(await visit.Box("beta").InputValueAsync()), 1e-9);
    }

    [Fact]
    public async Task Counts_slide_by_whole_individuals_and_the_exact_method_goes_with_the_flows()
    {
        const string Start = "param g = 1, b = 1.5 in [0, 3], s = 0.1 in [0, 1]; state S = 20 - I, I = 2; infected I; time 1\n";
        await using var visit = await Visit.Prepare(chromium);
        await visit.Serve(visit.Scratch.Write("m.epi", Start + "S -> I : b*S*I/20; I -> S : g*I"));
        await visit.Settled();
        await visit["[name=method]"].SelectOptionAsync("exact");
        await visit.Slider("I").PressAsync("ArrowRight");
        await Expect(visit["#command"]).ToContainTextAsync("--set I=3 --method exact");

        await visit.Enter(visit.Box("I"), "2.5");
        await Expect(visit["#stale"]).ToContainTextAsync("whole numbers");
        await Expect(visit["#status"]).ToBeEmptyAsync();

        await visit["#text"].FillAsync(Start + "brownian W; S' = 20 - S; dI = (b*S*I(t - 0.1)/20 - g*I) dt + s*I dW");
        await Expect(visit["#command"]).ToContainTextAsync("--method positive");

        // Where no pair of axes suggests itself, parameters with a declared range come first.
        await visit["[data-view=map]"].ClickAsync();
        await Expect(visit["[name=across]"]).ToHaveValueAsync("b");
        await Expect(visit["[name=up]"]).ToHaveValueAsync("s");
    }

    [Fact]
    public async Task Markup_in_a_model_stays_text()
    {
        const string Markup = "</script><img src=x onerror=alert(1)><b id=injected>";
        await using var visit = await Visit.Prepare(chromium);
        await visit.Serve(visit.Scratch.Write("<img src=x>.epi", $"""
            title "{Markup}"
            source "{Markup}"
            param a = 1 in [-1, 2]  # {Markup}
            param b = 0.5 in [0, 2]
            state X = 1
            infected X
            brownian W
            dX = (a*X - X^2) dt + b*X dW
            claim "{Markup}": a < b^2/2 implies extinct
            """));

        foreach (var view in new[] { "paths", "map", "claims" })
        {
            await visit.Show(view);
            await Expect(visit["main img, #title *, #injected"]).ToHaveCountAsync(0);
            await Expect(visit[view == "paths" ? "#title" : "#view"]).ToContainTextAsync(Markup);
        }

        foreach (var place in new[] { "#citation", "#backdrop", "#sliders" })
        {
            await Expect(visit[place]).ToContainTextAsync(Markup);
        }
    }

    [Fact]
    public async Task The_coloured_text_stays_under_the_caret()
    {
        const string TextAreaOverflow = "area => { const style = area.style; style.height = 0; const height = area.scrollHeight; style.height = ''; return height - area.previousElementSibling.offsetHeight; }";
        await using var visit = await Visit.Prepare(chromium);
        await visit.Serve("kouyate-2025");
        await visit.Settled();
        var original = await visit["#text"].InputValueAsync();

        await visit["#text"].PressAsync("Control+End");
        await visit.Page.Keyboard.InsertTextAsync($"# {new string('x', 700)}\n\tlet β₁ = {string.Join(" + ", Enumerable.Repeat("2*S/(1 - I)", 60))}   \n\n\n");
        await Expect(visit["#edited"]).ToBeVisibleAsync();
        await Expect(visit["#backdrop > div:last-child"]).ToBeInViewportAsync();
        foreach (var width in new[] { 1440, 1111, 937 })
        {
            await visit.Page.SetViewportSizeAsync(width, 820);
            Assert.Equal(0, await visit["#text"].EvaluateAsync<int>(TextAreaOverflow));
        }

        Assert.Equal(await visit["#text"].InputValueAsync(), string.Join('\n', await visit["#backdrop > div"].AllTextContentsAsync()));
        await visit.Page.Keyboard.PressAsync("Control+z");
        Assert.Equal(original, string.Join('\n', await visit["#backdrop > div"].AllTextContentsAsync()));
    }

    [Fact]
    public async Task A_narrow_window_works_by_keyboard_alone()
    {
        await using var visit = await Visit.Prepare(chromium);
        await visit.Page.SetViewportSizeAsync(400, 800);
        await visit.Serve("sis");
        await visit.Settled();

        await TabTo(visit["[data-view=paths]"]);
        await visit.Page.Keyboard.PressAsync("End");
        await Expect(visit[".claim"]).ToHaveCountAsync(2);
        await TabTo(visit[".claim summary"].First);
        await visit.Page.Keyboard.PressAsync("Enter");
        await Expect(visit[".claim .statement"].First).ToBeVisibleAsync();

        await TabTo(visit.Slider("sigma"));
        await visit.Page.Keyboard.PressAsync("End");
        await Expect(visit["#invasion"]).ToHaveTextAsync("-13.00");

        await TabTo(visit["button[data-pane=parameters]"], "Shift+Tab");
        await visit.Page.Keyboard.PressAsync("ArrowRight");
        await TabTo(visit["#text"]);
        await TabTo(visit["#copy"], "Shift+Tab");
        Assert.Equal(400, await visit.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));

        async Task TabTo(ILocator target, string key = "Tab")
        {
            await visit.Settled();
            for (var presses = 0; presses < 40 && !await target.EvaluateAsync<bool>("element => element === document.activeElement"); presses++)
            {
                await visit.Page.Keyboard.PressAsync(key);
            }

            await Expect(target).ToBeFocusedAsync();
            await Expect(target).ToBeInViewportAsync();
        }
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
