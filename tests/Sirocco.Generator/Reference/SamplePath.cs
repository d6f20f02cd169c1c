namespace Sirocco.Generator;

/// <summary>Where a path begins.</summary>
/// <param name="StaysRare">Whether the infection is kept too rare to affect anyone.</param>
/// <param name="TransmissionFactor">Multiplies the model's transmission rate.</param>
internal sealed record Origin(double Time, double[] State, bool StaysRare = false, double TransmissionFactor = 1)
{
    public static Origin Of(Epidemic model) => new(0, [.. model.Variables.Select(variable => variable.Initial)]);
}

/// <summary>One path of the reference simulation. Its steps stop at every date, jump and switch.</summary>
internal sealed class SamplePath
{
    /// <summary>A share of the first hosts from which a population does not come back.</summary>
    private const double NoHosts = 1e-20;

    /// <summary>Far below a magnified strain. Smaller values are set to zero before they slow the arithmetic.</summary>
    private const double Negligible = 1e-140;

    /// <summary>Days on each side of a date that no step enters, so that none sees the rates of both sides.</summary>
    private const double Margin = 1e-6;

    /// <summary>How closely a trigger is located, as a share of the model's fastest time.</summary>
    private const double TriggerResolution = 1e-2;

    private const int MostAttempts = 2_000_000;

    private readonly Dynamics dynamics;
    private readonly Chance chance;
    private readonly Inputs inputs;
    private readonly RungeKutta method;
    private readonly Magnifier magnifier;
    private readonly Agenda agenda;
    private readonly double[] conditions;
    private readonly bool[] held;
    private readonly bool[] fired;
    private double[] next;
    private double step;
    private double nextNoise;
    private double nextJump;
    private double nextSwitch;
    private int attempts;

    public SamplePath(Dynamics dynamics, Origin origin, Chance chance)
    {
        var model = dynamics.Model;
        this.dynamics = dynamics;
        this.chance = chance;
        Time = origin.Time;
        State = [.. origin.State];
        next = new double[State.Length];
        var history = new History(dynamics.Delayed?.Lag.Value ?? 0);
        inputs = new Inputs(model.Brownians.Count, history) { TransmissionFactor = origin.TransmissionFactor };
        method = new RungeKutta(dynamics, inputs);
        magnifier = new Magnifier(dynamics.Strains, origin.StaysRare);
        agenda = new Agenda(dynamics, Time);
        conditions = new double[model.TriggeredEvents.Count];
        held = new bool[conditions.Length];
        fired = new bool[conditions.Length];
        step = dynamics.LongestStep;
        nextNoise = model.Brownians.Count > 0 ? Time : double.PositiveInfinity;
        nextJump = TimeOfNext(model.Jumps?.Rate);
        nextSwitch = TimeOfNext(SwitchingRate());
        Tidy();
    }

    public double Time { get; private set; }

    public double[] State { get; private set; }

    public bool HostsDiedOut => State.Total(dynamics.Hosts) < NoHosts;

    /// <summary>Whether the path needed more steps than it may take. Its stretches then mean nothing.</summary>
    public bool GaveUp => attempts > MostAttempts;

    public bool FiredEveryTrigger => !fired.Contains(false);

    public Stretch Advance(double days)
    {
        var stretch = new Stretch(dynamics, days);
        var end = Time + days;
        var logSizes = dynamics.Strains.Select((_, strain) => magnifier.LogSize(strain, State)).ToArray();
        while (Time < end && !GaveUp && !HostsDiedOut)
        {
            PassWhatIsDue();
            var random = Math.Min(nextNoise, Math.Min(nextJump, nextSwitch));
            StepTowards(Math.Min(Math.Min(end, random), agenda.Next - Margin), stretch);
        }

        for (var strain = 0; strain < logSizes.Length; strain++)
        {
            stretch.LogChanges[strain] = magnifier.LogSize(strain, State) - logSizes[strain];
        }

        return stretch;
    }

    private double TimeOfNext(Parameter? rate) =>
        rate is null ? double.PositiveInfinity : Time + chance.Wait(rate.Value);

    private Parameter? SwitchingRate() => dynamics.Model.Regimes is { } regimes
        ? State[regimes.Second.Index] == 0 ? regimes.RateOfEntry : regimes.RateOfExit
        : null;

    private void PassWhatIsDue()
    {
        if (Time >= agenda.Next - Margin)
        {
            PassDate();
        }

        if (Time >= nextNoise)
        {
            for (var index = 0; index < inputs.WhiteNoise.Length; index++)
            {
                inputs.WhiteNoise[index] = chance.Normal() / Math.Sqrt(dynamics.NoiseStep);
            }

            nextNoise += dynamics.NoiseStep;
        }

        if (Time >= nextJump && dynamics.Model.Jumps is { } jumps)
        {
            inputs.JumpSize = chance.Uniform(jumps.Smallest, jumps.Largest);
            Apply(dynamics.Jump);
            Tidy();
            nextJump = TimeOfNext(jumps.Rate);
        }

        if (Time >= nextSwitch && dynamics.Model.Regimes is { } regimes)
        {
            State[regimes.Second.Index] = 1 - State[regimes.Second.Index];
            nextSwitch = TimeOfNext(SwitchingRate());
        }
    }

    private void PassDate()
    {
        var date = agenda.Next;
        method.Nudge(Time, Margin, State);
        while (agenda.Next == date)
        {
            if (agenda.Take() is { } effect)
            {
                Apply(effect);
            }
        }

        Time = date + Margin;
        method.Nudge(Time, Margin, State);
    }

    /// <summary>Takes one step, or only shortens the next if this one is too long.</summary>
    private void StepTowards(double stop, Stretch stretch)
    {
        const double Shrinkage = 0.5;
        const double Growth = 1.3;

        // The error estimate grows as the fourth power of the step, so this leaves room for the growth.
        const double SmallError = 0.25;
        attempts++;
        var length = Math.Min(step, stop - Time);
        if (length <= 0)
        {
            return;
        }

        var error = method.Try(Time, length, State, next);
        if (!(error <= 1) || OvershootsTrigger(length))
        {
            step = Shrinkage * length;
            return;
        }

        stretch.Add(length, State, next);
        (State, next) = (next, State);
        Time = length < step ? stop : Time + length;
        if (error < SmallError)
        {
            step = Math.Min(Growth * step, dynamics.LongestStep);
        }

        Tidy();
    }

    private bool OvershootsTrigger(double length)
    {
        if (conditions.Length == 0 || length < TriggerResolution * dynamics.Model.Times.Fastest)
        {
            return false;
        }

        dynamics.Conditions(Time + length, next, inputs, conditions);
        for (var index = 0; index < conditions.Length; index++)
        {
            if (conditions[index] != 0 && !held[index])
            {
                return true;
            }
        }

        return false;
    }

    private void Apply(Evaluator effect)
    {
        effect(Time, State, inputs, next);
        (State, next) = (next, State);
    }

    /// <summary>What follows each change of the state.</summary>
    private void Tidy()
    {
        foreach (var index in dynamics.Compartments)
        {
            if (State[index] < Negligible)
            {
                State[index] = 0;
            }
        }

        magnifier.Adjust(State);
        if (dynamics.Delayed is { } delayed)
        {
            inputs.History.LogScale = magnifier.LogScale(delayed.Variable.Strain!.Value);
            inputs.History.Record(Time, State[delayed.Variable.Index]);
        }

        dynamics.Conditions(Time, State, inputs, conditions);
        for (var index = 0; index < conditions.Length; index++)
        {
            if (conditions[index] != 0 && !held[index])
            {
                Apply(dynamics.TriggeredEvents[index]);
                fired[index] = true;
            }

            held[index] = conditions[index] != 0;
        }
    }
}
