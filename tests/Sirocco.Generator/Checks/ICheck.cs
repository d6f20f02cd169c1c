namespace Sirocco.Generator;

/// <summary>One question that is put to every generated model. <see cref="Survey"/> lists them all.</summary>
internal interface ICheck
{
    IEnumerable<Finding> Examine(Trial trial);
}
