#!/bin/sh

test_description='git for-each-ref: choosing, sorting and formatting refs'

. ./test-lib.sh

if ! command -v git >/dev/null
then
	skip_all='git is not installed'
	test_done
fi

# A hook or a rebase that starts this script has pointed Git at its own repository.
sane_unset $(git rev-parse --local-env-vars) GIT_CONFIG_GLOBAL
export GIT_CONFIG_NOSYSTEM=1
export GIT_AUTHOR_NAME='Test Author' GIT_AUTHOR_EMAIL=author@example.org
export GIT_COMMITTER_NAME='Test Committer' GIT_COMMITTER_EMAIL=committer@example.org

# on_day DAY COMMAND...: runs the command at noon on that day of March 2020.
on_day () {
	noon="2020-03-$1 12:00:00 +0000" &&
	shift &&
	test_env GIT_AUTHOR_DATE="$noon" GIT_COMMITTER_DATE="$noon" "$@"
}

# names OPTION...: the short names of the refs that the options choose.
names () {
	git for-each-ref --format='%(refname:short)' "$@"
}

# A lazy prerequisite is tried once, in a directory of its own, when a test first needs it.
test_lazy_prereq RAW_SIZE '
	git init -q &&
	git for-each-ref --format="%(raw:size)"
'

#   plant (v1.2) --- water (v1.9) --- harvest (trunk, v1.10)
#                       \
#                        prune (garden/roses)
test_expect_success 'set up two branches and three tags' '
	git init -q --initial-branch=trunk &&
	on_day 01 git commit -q --allow-empty -m plant &&
	git tag v1.2 &&
	on_day 02 git commit -q --allow-empty -m water &&
	git tag v1.9 &&
	git checkout -q --track -b garden/roses trunk &&
	on_day 04 git commit -q --allow-empty -m prune &&
	git checkout -q trunk &&
	on_day 03 git commit -q --allow-empty -m harvest -m "Before the frost." &&
	on_day 05 git tag -a -m "First crop" v1.10
'

test_expect_success 'every ref is listed, by name, with its object and type' '
	cat >expect <<-EOF &&
	$(git rev-parse garden/roses) commit	refs/heads/garden/roses
	$(git rev-parse trunk) commit	refs/heads/trunk
	$(git rev-parse v1.10) tag	refs/tags/v1.10
	$(git rev-parse v1.2) commit	refs/tags/v1.2
	$(git rev-parse v1.9) commit	refs/tags/v1.9
	EOF
	git for-each-ref >actual &&
	test_cmp expect actual
'

# One definition, a test for each line of the table.
while read -r ref field value
do
	test_expect_success "%($field) of $ref is $value" '
		echo "$value" >expect &&
		git for-each-ref --format="%($field)" "refs/$ref" >actual &&
		test_cmp expect actual
	'
done <<\EOF
heads/trunk         refname           refs/heads/trunk
heads/trunk         HEAD              *
heads/trunk         subject           harvest
heads/trunk         authorname        Test Author
heads/trunk         committeremail    <committer@example.org>
heads/trunk         authordate:short  2020-03-03
heads/garden/roses  refname:lstrip=3  roses
heads/garden/roses  upstream:short    trunk
heads/garden/roses  upstream:track    [ahead 1, behind 1]
tags/v1.10          subject           First crop
tags/v1.10          *subject          harvest
tags/v1.10          taggerdate:iso    2020-03-05 12:00:00 +0000
EOF

test_expect_success 'a pattern matches whole parts of a name' '
	echo garden/roses >expect &&
	names refs/heads/garden >actual &&
	test_cmp expect actual &&
	names refs/heads/gard >actual &&
	test_must_be_empty actual
'

test_expect_success 'a pattern may be a glob' '
	test_write_lines v1.2 v1.9 >expect &&
	names "refs/tags/v1.?" >actual &&
	test_cmp expect actual
'

test_expect_success '--count stops the list' '
	test_stdout_line_count = 2 git for-each-ref --count=2
'

test_expect_success '--contains keeps the refs that descend from a commit' '
	test_write_lines garden/roses trunk v1.10 v1.9 >expect &&
	names --contains=v1.9 >actual &&
	test_cmp expect actual
'

test_expect_success '--no-merged keeps the refs that a branch has yet to merge' '
	echo garden/roses >expect &&
	names --no-merged=trunk >actual &&
	test_cmp expect actual
'

test_expect_success '--points-at looks through an annotated tag' '
	test_write_lines trunk v1.10 >expect &&
	names --points-at=trunk >actual &&
	test_cmp expect actual
'

test_expect_success '--sort=version:refname puts 10 after 9' '
	test_write_lines v1.2 v1.9 v1.10 >expect &&
	names --sort=version:refname refs/tags >actual &&
	test_cmp expect actual
'

test_expect_success 'a minus before a sort key reverses the order' '
	test_write_lines v1.10 garden/roses trunk v1.9 v1.2 >expect &&
	names --sort=-creatordate >actual &&
	test_cmp expect actual
'

# Clean-up runs whether or not the test passes, so later tests never see these branches.
test_expect_success '--ignore-case sorts capitals among small letters' '
	for branch in bed/aster bed/Tulip
	do
		git branch "$branch" &&
		test_when_finished "git branch -D $branch" || return 1
	done &&
	test_write_lines bed/Tulip bed/aster >expect &&
	names refs/heads/bed >actual &&
	test_cmp expect actual &&
	test_write_lines bed/aster bed/Tulip >expect &&
	names --ignore-case refs/heads/bed >actual &&
	test_cmp expect actual
'

# A body given as a here-doc can hold single quotes.
test_expect_success '--shell quotes a value so that eval gives it back' - <<\EOT
	git tag -a -m "it's \$5; cheap" price &&
	test_when_finished 'git tag -d price' &&
	assignment=$(git for-each-ref --shell --format='said=%(subject)' refs/tags/price) &&
	eval "$assignment" &&
	test "$said" = "it's \$5; cheap"
EOT

test_expect_success '%(if) chooses a text, and %(align) pads it' '
	cat >expect <<-\EOF &&
	away   garden/roses
	here   trunk
	EOF
	place="%(if)%(HEAD)%(then)here%(else)away%(end)" &&
	git for-each-ref --format="%(align:7)$place%(end)%(refname:short)" refs/heads >actual &&
	test_cmp expect actual
'

test_expect_success RAW_SIZE '%(raw:size) is the size of the object' '
	git cat-file -s refs/tags/v1.2 >expect &&
	git for-each-ref --format="%(raw:size)" refs/tags/v1.2 >actual &&
	test_cmp expect actual
'

test_expect_success '%(color) writes nothing to a file' '
	echo v1.2 >expect &&
	git for-each-ref --format="%(color:red)%(refname:short)" refs/tags/v1.2 >actual &&
	test_cmp expect actual
'

test_expect_success TTY '%(color) colours a terminal' '
	printf "\033[31mv1.2\033[m\n" >expect &&
	test_env TERM=xterm test_terminal \
		git for-each-ref --format="%(color:red)%(refname:short)" refs/tags/v1.2 >actual &&
	test_cmp expect actual
'

test_expect_success 'an unknown field is refused by name' '
	test_must_fail git for-each-ref --format="%(petals)" 2>error &&
	test_grep "unknown field name: petals" error
'

test_expect_success 'two ways of quoting are a usage error' '
	test_expect_code 129 git for-each-ref --shell --python
'

test_done
