namespace Sirocco.Generator;

/// <summary>Environmental noise of every kind.</summary>
internal static class NoiseRecipe
{
    /// <summary>Noise that scales contact, and so must come before the flows of infection.</summary>
    public static void AddRandomRates(Draft draft)
    {
        foreach (var noise in draft.Traits.Noises)
        {
            draft.Contact *= noise switch
            {
                Noise.OrnsteinUhlenbeck => new Operation(Operator.Max, 0, 1 + MeanReverting(draft, "X")),
                Noise.LogNormal => new Application(Function.Exp, MeanReverting(draft, "L")),
                Noise.Regimes => Regimes(draft),
                _ => 1,
            };
        }
    }

    /// <summary>Noise that moves compartments, and so must come after their flows.</summary>
    public static void AddShocks(Draft draft)
    {
        var noises = draft.Traits.Noises;
        if (noises.Contains(Noise.Proportional))
        {
            AddProportional(draft);
        }

        if (noises.Contains(Noise.Perturbed))
        {
            AddPerturbation(draft);
        }

        if (noises.Contains(Noise.Superlinear))
        {
            var susceptible = draft.Model.Groups[0].Susceptible;
            var size = Volatility("sigma2", draft.Draw(0.05, 1.5) / draft.Life, people: -1);
            draft.Model.Brownians.Add(new Brownian("W2", [new Effect(susceptible, size * susceptible * susceptible)]));
        }

        if (noises.Contains(Noise.Jumps))
        {
            AddJumps(draft);
        }

        // In Stratonovich's sense, these would make the population explode.
        var couldExplode = noises.Contains(Noise.Superlinear) || draft.Model.MayHaveHeavyTails;
        draft.Model.IsStratonovich = draft.Model.Brownians.Count > 0 && !couldExplode && draft.Chance.Happens(0.2);
    }

    private static Parameter Volatility(string name, double variancePerDay, double people = 0) =>
        new(name, Draft.Rounded(Math.Sqrt(variancePerDay)), Dimension.Volatility.TimesPeople(people));

    /// <summary>Up to a strength that can overturn R0, except where long lives would make troughs endless.</summary>
    private static double VarianceOfInfection(Draft draft) =>
        draft.Draw(0.01, draft.Traits.IsLikeMeasles ? 0.1 : 2) / draft.Period;

    private static bool Reinfects(Draft draft) =>
        draft.Traits.Immunity != Immunity.Lifelong || draft.Traits.Structure == Structure.Relapse;

    private static Variable MeanReverting(Draft draft, string name)
    {
        var level = draft.Model.Declare(name, Role.Real, 0);
        var reversion = draft.Model.RateOf("k" + name, Draft.Rounded(draft.Period * draft.Draw(0.5, 10)));
        var deviation = draft.Draw(0.1, 0.7);
        var size = Volatility("sigma" + name, 2 * reversion.Value * deviation * deviation);
        draft.Flow(level, null, reversion * level);
        draft.Model.Brownians.Add(new Brownian("W" + name, [new Effect(level, size)]));
        return level;
    }

    private static Choice Regimes(Draft draft)
    {
        var model = draft.Model;
        var storm = model.Declare("storm", Role.Regime, 0);
        var entry = model.RateOf("onset", Draft.Rounded(draft.Period * draft.Draw(1, 30)));
        var exit = model.RateOf("abating", Draft.Rounded(draft.Period * draft.Draw(1, 30)));
        model.Regimes = new Regimes(storm, entry, exit);
        return new Choice(storm, draft.Ratio("stormy", 0.2, 2.5), 1);
    }

    private static void AddProportional(Draft draft)
    {
        var model = draft.Model;
        var ofInfected = Volatility("sigmaI", VarianceOfInfection(draft));
        var ofOthers = Volatility("sigmaS", draft.Draw(0.02, 0.5) / draft.Life);
        model.MayHaveHeavyTails |= Reinfects(draft) && ofInfected.Value * ofInfected.Value * draft.Life > 1;
        var onlyInfectious = draft.Chance.Happens(0.3);
        var shaken = onlyInfectious ? model.Infectious : model.Groups.SelectMany(group => group.Compartments);
        var effects = shaken.Select(each =>
            new Effect(each, (model.Infectious.Contains(each) ? ofInfected : ofOthers) * each));
        if (draft.Chance.Happens(0.25))
        {
            model.Brownians.Add(new Brownian("W", [.. effects]));
            return;
        }

        model.Brownians.AddRange(effects.Select(effect => new Brownian("W" + effect.Variable.Name, [effect])));
    }

    private static void AddPerturbation(Draft draft)
    {
        var model = draft.Model;
        var beta = model.Transmission;

        // The rate of infection that a unit of beta gives depends on the incidence.
        var scale = beta.Value * draft.Period / draft.ReproductionNumber;
        var size = Volatility("sigma", VarianceOfInfection(draft) * scale * scale, beta.Dimension.People);
        var flows = model.Flows.Where(flow => flow.Rate.Mentions(beta)).ToList();
        var effects = model.Variables
            .Select(each => new Effect(each, Total(flow => flow.To == each) - Total(flow => flow.From == each)))
            .Where(effect => effect.Formula is not Number);
        model.Brownians.Add(new Brownian("Wbeta", [.. effects], size));

        Formula Total(Func<Flow, bool> counts) =>
            Formula.Sum(flows.Where(counts).Select(flow => flow.Rate.WithFactor(beta, size)));
    }

    private static void AddJumps(Draft draft)
    {
        var model = draft.Model;
        var rate = model.RateOf("lambda", Draft.Rounded(draft.Period * draft.Draw(1, 20)));
        var size = new JumpSize();
        if (draft.Traits.IsRegulated && draft.Chance.Happens(0.7))
        {
            var effects = model.Infectious.Select(each => new Effect(each, size * each));
            var isCompensated = draft.Chance.Happens(0.5);
            var smallest = -draft.Draw(0.1, 0.8);
            var largest = draft.Draw(0.1, 0.8);

            // Jumps that add hosts on average could outrun their deaths.
            isCompensated |= Reinfects(draft) && smallest + largest > 0;
            model.Jumps = new Jumps(rate, smallest, largest, isCompensated, [.. effects]);
            model.MayHaveHeavyTails |= Reinfects(draft);
            return;
        }

        // A gathering infects some of the susceptible at once, and keeps the total.
        var group = model.Groups[0];
        var infections = size * group.Susceptible * group.Infectious[0] / group.Size;
        Effect[] gathering = [new(group.Susceptible, -infections), new(group.Entry(0), infections)];
        model.Jumps = new Jumps(rate, 0, draft.Draw(0.2, 0.9), IsCompensated: false, gathering);
    }
}
