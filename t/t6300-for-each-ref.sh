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
test_lazy_prereq AHEAD_BEHIND '
	git init -q &&
	git commit -q --allow-empty -m probe &&
	git for-each-ref --format="%(ahead-behind:HEAD)"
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
