<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE Book SYSTEM "gapdoc.dtd">
<Book Name="medial">
<TitlePage>
  <Title>medial</Title>
  <Subtitle>Medial quandles and racks up to isomorphism</Subtitle>
  <Author>The medial project</Author>
</TitlePage>
<TableOfContents/>
<Body>
<Chapter><Heading>Medial quandles and racks</Heading>

<Section Label="program"><Heading>The program</Heading>
The package calls the program <C>medial</C>, whose own manual has the classes, the limits and the method. It takes the one
that the user preference <C>MedialProgram</C> names, or else the variable <C>MEDIAL</C> of the environment, or else the one
on the <C>PATH</C>. An error of the program is an error in &GAP;, with the same message.
</Section>

<Section Label="objects"><Heading>Tables and objects</Heading>
Every function takes a plain table, a rack of <Package>rig</Package>, or a right quasigroup of
<Package>RightQuasigroups</Package>. The elements are the positions from 1. In a plain table row <M>x</M> is the translation
by <M>x</M>, as in <Package>rig</Package>; a table that is a rack only by its columns is read by those.
<P/>
Results are objects of <Package>RightQuasigroups</Package> if that is loaded, or else of <Package>rig</Package> if that is,
or else plain tables. The option <C>as</C> chooses: <C>"RightQuasigroups"</C>, <C>"rig"</C> or <C>"table"</C>.
Laws are always written with the translation on the left.

<ManSection><Func Name="MedialTable" Arg="q"/>
<Returns>the plain table of <A>q</A></Returns>
<Description>That of a right quasigroup is the transpose of its multiplication table.</Description>
</ManSection>
</Section>

<Section Label="families"><Heading>Counts, lists and random draws</Heading>
<A>class</A> is a name such as <C>"2-reductive"</C>, <C>"latin"</C> or <C>"3-symmetric"</C>. The record <A>options</A> may
have <C>laws</C> (a string or a list of them), <C>orbits</C> (a number of orbits or a list of them), <C>threads</C>, and the
components that each function names.
<P/>
The members of <C>"medial-or-not"</C>, <C>"non-medial"</C> and <C>"kei"</C> need not be medial, whatever the function is called.
These classes are counted and listed to size 18, with the medial members first. They have no fibres and no random draws, and
take only laws that are written as <M>L_x^N = 1</M>.

<ManSection>
<Func Name="NrMedialQuandles" Arg="n[, class][, options]"/>
<Func Name="NrMedialRacks" Arg="n[, class][, options]"/>
<Returns>the number of isomorphism classes of size <A>n</A></Returns>
<Description>
With <C>by := "orbits"</C> or <C>"fibres"</C> the result is a list of pairs, each a part and its count. <C>db</C> names a file
from which an interrupted count resumes, <C>method</C> chooses the sum, and <C>of</C> may be <C>"gl-racks"</C> or
<C>"legendrian-quandles"</C>.
<Example><![CDATA[
gap> NrMedialQuandles(17);
2291634001061208
gap> NrMedialQuandles(8, rec(laws := "x*(x*y) = y"));
597
gap> NrMedialRacks(8, "medial-or-not");
16023
gap> NrMedialQuandles(4, "2-reductive", rec(by := "orbits"));
[ [ 2, 2 ], [ 3, 2 ], [ 4, 1 ] ]
]]></Example>
</Description>
</ManSection>

<ManSection>
<Func Name="MedialQuandles" Arg="n[, class][, options]"/>
<Func Name="MedialRacks" Arg="n[, class][, options]"/>
<Returns>an iterator over one member of each isomorphism class</Returns>
<Description>
It is lazy, and its order is fixed. At its end the length is checked against the count. Its further options are <C>as</C>,
<C>fibres</C> (such as <C>"Z4,Z2"</C>) and <C>shard</C> (such as <C>"0/8"</C>, the first of eight parts).
<P/>
<C>List</C>, <C>Filtered</C>, <C>Number</C>, <C>First</C>, <C>ForAll</C> and <C>ForAny</C> take it, and use up what they look at.
It goes on where it was in a forked child, and in a saved workspace.
<Example><![CDATA[
gap> for q in MedialQuandles(3, rec(as := "table")) do Print(q, "\n"); od;
[ [ 1, 2, 3 ], [ 1, 2, 3 ], [ 2, 1, 3 ] ]
[ [ 1, 2, 3 ], [ 1, 2, 3 ], [ 1, 2, 3 ] ]
[ [ 1, 3, 2 ], [ 3, 2, 1 ], [ 2, 1, 3 ] ]
gap> Number(MedialQuandles(4), q -> MedialProperties(q).connected);
1
]]></Example>
</Description>
</ManSection>

<ManSection>
<Func Name="RandomMedialQuandle" Arg="n[, class][, options]"/>
<Func Name="RandomMedialRack" Arg="n[, class][, options]"/>
<Func Name="RandomMedialQuandles" Arg="n, count[, class][, options]"/>
<Func Name="RandomMedialRacks" Arg="n, count[, class][, options]"/>
<Returns>one draw, or a list of <A>count</A> independent ones</Returns>
<Description>
Each isomorphism class is exactly as likely as any other. Many draws in one call are far quicker than many calls. The further
options are <C>as</C>, <C>fibres</C> and <C>seed</C>; without that, the seed comes from <C>GlobalMersenneTwister</C>.
<Example><![CDATA[
gap> ForAll(RandomMedialQuandles(20, 5, "non-2-reductive"), IsMedialQuandle);
true
]]></Example>
</Description>
</ManSection>
</Section>

<Section Label="single"><Heading>One rack or quandle</Heading>

<ManSection>
<Func Name="MedialLabel" Arg="q"/>
<Func Name="MedialQuandleByLabel" Arg="label[, options]"/>
<Func Name="MedialRackByLabel" Arg="label[, options]"/>
<Description>
A label is a word that names a medial rack or quandle up to isomorphism, for ever. A mistyped one is an error, and so is a
<A>q</A> that is not medial. The only option is <C>as</C>.
<Example><![CDATA[
gap> MedialLabel(MedialQuandleByLabel("6.jeqq8-ejyy"));
"6.jeqq8-ejyy"
]]></Example>
</Description>
</ManSection>

<ManSection>
<Func Name="MedialProperties" Arg="q"/>
<Func Name="IsMedialQuandle" Arg="q"/>
<Func Name="IsMedialRack" Arg="q"/>
<Description>
The record has the keys of <C>medial inspect --format jsonl</C>, for any table. Group orders and elements are integers, and
null is <K>fail</K>.
<Example><![CDATA[
gap> p := MedialProperties(MedialQuandleByLabel("6.jeqq8-ejyy"));;
gap> [p.orbit_sizes, p.automorphisms, p.affine, p.reductivity];
[ [ 4, 2 ], 8, false, 3 ]
]]></Example>
</Description>
</ManSection>

<ManSection>
<Func Name="IsomorphismMedialQuandles" Arg="q, r"/>
<Func Name="IsomorphismMedialRacks" Arg="q, r"/>
<Returns>a permutation that carries <A>q</A> to <A>r</A>, or <K>fail</K></Returns>
<Description>
The two names are one function, which takes any racks, medial or not. It has been checked on every product.
<Example><![CDATA[
gap> IsomorphismMedialQuandles([[1,2,3],[1,2,3],[2,1,3]], [[1,3,2],[1,2,3],[1,2,3]]) <> fail;
true
]]></Example>
</Description>
</ManSection>
</Section>

</Chapter>
</Body>
</Book>
